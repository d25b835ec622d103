#!lua flags=no-writes
-- Lists the largest groups that wait for a delayed job.
-- Keys: jobs, overflow, tries, groups, backlog, and those of the delayed, dead and held jobs
-- Arguments: most groups
-- Result: { now, the delayed jobs, how many wait behind each }
-- include describing
-- include obstacles
local groups, jobs, waiting = (blocked_groups()), {}, {}
table.sort(groups, function(a, b)
  return a.waiting > b.waiting or a.waiting == b.waiting and a.id < b.id
end)
for i = 1, math.min(#groups, tonumber(ARGV[1])) do
  jobs[i], waiting[i] = (describe(groups[i].id, 0)), groups[i].waiting
end
return { now, jobs, waiting }
