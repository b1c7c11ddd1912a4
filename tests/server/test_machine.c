/* Control groups, as mock file trees. */
#include "check.h"
#include "machine.h"

#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

static void write_file(const char *root, const char *name, const char *content) {
    char path[256];
    snprintf(path, sizeof path, "%s/%s", root, name);
    for (char *slash = strchr(path + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        mkdir(path, 0700);
        *slash = '/';
    }
    FILE *file = fopen(path, "w");
    assert_non_null(file);
    fputs(content, file);
    fclose(file);
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place) {
    (void)status;
    (void)kind;
    (void)place;
    return remove(path);
}

/* `files` holds a name and a content in turn, and ends with NULL. */
static machine machine_with(const char *const *files) {
    char root[] = "/tmp/fdmatrix-test-XXXXXX";
    assert_non_null(mkdtemp(root));
    for (; *files; files += 2)
        write_file(root, files[0], files[1]);
    machine result = machine_read(root);
    nftw(root, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
    return result;
}

TEST(version_2_takes_the_tightest_ancestor) {
    machine m = machine_with((const char *[]){
        "proc/self/cgroup", "0::/pod/app\n", "sys/fs/cgroup/pod/app/memory.max", "max\n",
        "sys/fs/cgroup/pod/memory.max", "300000000\n", "sys/fs/cgroup/memory.max", "400000000\n",
        "sys/fs/cgroup/pod/app/cpu.max", "50000 100000\n", NULL});
    assert_int_equal(m.memory, 300000000);
    assert_int_equal(m.cores, 1);
}

TEST(version_1_in_a_container_has_its_group_at_the_top) {
    machine m = machine_with(
        (const char *[]){"proc/self/cgroup", "4:memory:/docker/abc\n2:cpu,cpuacct:/docker/abc\n",
                         "sys/fs/cgroup/memory/memory.limit_in_bytes", "200000000\n",
                         "sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us", "20000\n",
                         "sys/fs/cgroup/cpu,cpuacct/cpu.cfs_period_us", "20000\n", NULL});
    assert_int_equal(m.memory, 200000000);
    assert_int_equal(m.cores, 1);
}

TEST(no_limit_leaves_the_machine_whole) {
    machine whole = machine_with((const char *[]){NULL});
    machine m = machine_with(
        (const char *[]){"proc/self/cgroup", "0::/\n1:cpu:/\n", "sys/fs/cgroup/cpu.max",
                         "max 100000\n", "sys/fs/cgroup/cpu/cpu.cfs_quota_us", "-1\n",
                         "sys/fs/cgroup/cpu/cpu.cfs_period_us", "100000\n", NULL});
    assert_true(whole.memory > 1 << 26);
    assert_int_equal(m.memory, whole.memory);
    assert_int_equal(m.cores, whole.cores);
}

static void first_process_with(const char *command, size_t size, first_process *out) {
    char root[] = "/tmp/fdmatrix-test-XXXXXX", path[64];
    assert_non_null(mkdtemp(root));
    write_file(root, "proc/1/cmdline", "");
    snprintf(path, sizeof path, "%s/proc/1/cmdline", root);
    FILE *file = fopen(path, "w");
    assert_non_null(file);
    fwrite(command, 1, size, file);
    fclose(file);
    read_first_process(root, out);
    nftw(root, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
}

TEST(the_flags_of_a_container_s_server_are_found) {
    static const char under_init[] = "/sbin/docker-init\0--\0/bin/fdmatrix\0serve\0--port=9000",
                      other[] = "/bin/other\0serve\0--port=9000";
    first_process found;
    first_process_with(under_init, sizeof under_init, &found);
    assert_string_equal(found.flags[0], "--port=9000");
    assert_null(found.flags[1]);
    first_process_with(other, sizeof other, &found);
    assert_null(found.flags[0]);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(version_2_takes_the_tightest_ancestor),
        cmocka_unit_test(version_1_in_a_container_has_its_group_at_the_top),
        cmocka_unit_test(the_flags_of_a_container_s_server_are_found),
        cmocka_unit_test(no_limit_leaves_the_machine_whole)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
