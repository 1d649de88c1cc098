local M = {}

--- A line without its comment and its outer spaces.
---@param number integer
---@return string
local function code_of(number)
  return vim.trim((vim.fn.getline(number):gsub("//.*", "")))
end

--- The nearest line above that is a statement or part of one, or 0.
---@param number integer
---@return integer
local function line_above(number)
  repeat
    number = vim.fn.prevnonblank(number - 1)
  until number == 0 or code_of(number):match("^[^@#*/]")
  return number
end

---@param code string
---@return boolean
local function is_label(code)
  return code:match("^case%f[%W].*:") ~= nil or code:match("^default%s*:") ~= nil
end

--- Whether the line stops in the middle of a statement.
---@param code string
---@return boolean
local function goes_on(code)
  return code ~= "" and code:match("[;{}:]$") == nil
end

--- The first line of the statement that a line is part of.
---@param number integer
---@return integer
local function start_of(number)
  while goes_on(code_of(line_above(number))) do
    number = line_above(number)
  end
  return number
end

--- The line of the `{` that is open at a line, or 0.
---@param number integer
---@return integer
local function opening_of(number)
  local depth = 0
  repeat
    number = line_above(number)
    for brace in code_of(number):reverse():gmatch("[{}]") do
      depth = depth + (brace == "}" and 1 or -1)
      if depth < 0 then
        return number
      end
    end
  until number == 0
  return 0
end

--- The indentation that `grainc fmt` gives a line, for all but deeply nested continuations.
---@param number integer
---@return integer
function M.of_line(number)
  local code, opening, step = code_of(number), opening_of(number), vim.fn.shiftwidth()
  local outer = opening > 0 and vim.fn.indent(start_of(opening)) or -step
  if code:match("^[@#]") then
    return 0
  elseif code:match("^%*") then
    return -1
  elseif code:match("^}") then
    return math.max(outer, 0)
  end
  local in_case = code_of(opening):match("^switch%f[%W]") and not is_label(code)
  local continues = goes_on(code_of(line_above(number))) and not code:match("^[{)]")
  return outer + step * (1 + (in_case and 1 or 0) + (continues and 1 or 0))
end

return M
