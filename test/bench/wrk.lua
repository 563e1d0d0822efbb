-- Sends in turn the requests in a file, which NUL bytes separate.
local requests, last = {}, 0

function init(args)
  for text in assert(io.open(args[1], "rb")):read("*a"):gmatch("[^%z]+") do
    requests[#requests + 1] = text
  end
end

function request()
  last = last % #requests + 1
  return requests[last]
end

-- Prints the replies, the microseconds, the failures and the 99th percentile.
function done(summary, latency)
  local e = summary.errors
  print(string.format("result %d %d %d %d", summary.requests, summary.duration,
    e.connect + e.read + e.write + e.status + e.timeout, latency:percentile(99)))
end
