wrk.method = "POST"
wrk.body = '{"scheme":"lax-wendroff"}'
wrk.headers["Content-Type"] = "application/json"

-- Prints the rate, p50 and p99 in milliseconds, and the number of failures.
function done(summary, latency)
  local e = summary.errors
  print(summary.requests / summary.duration * 1e6, latency:percentile(50) / 1e3,
    latency:percentile(99) / 1e3, e.connect + e.read + e.write + e.status + e.timeout)
end
