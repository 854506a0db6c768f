-- For wrk: a new seed in each request.
seed = 0
request = function()
  seed = seed + 1
  return wrk.format(nil, wrk.path .. "&seed=" .. seed)
end
