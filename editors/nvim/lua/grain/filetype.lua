local M = {}

M.name = "grain-particles"

---@param lines string[]
---@return boolean?
local function verdict_of_text(lines)
  for _, line in ipairs(lines) do
    local word = line:match("^%s*@(%a+)")
    if word == "declare" or word == "param" or word == "attribute" or word == "require" then
      return true
    elseif line:match("^%s*#version") or line:match("^#!") or line:match("%smain%s*%(") then
      return false
    end
  end
end

---@param directory string
---@return boolean
local function holds_grain_files(directory)
  for name in vim.fs.dir(directory) do
    local lower = name:lower()
    if lower:match("%.emitter$") or lower:match("%.affector$") or require("grain").is_effect_file(name) then
      return true
    end
  end
  return false
end

--- Claims a `.vsh` or `.fsh` only if it is Grain: V and other languages use those extensions too.
---@param path string
---@param buffer? integer
---@return string?
function M.of_renderer(path, buffer)
  local verdict = buffer and buffer > 0 and verdict_of_text(vim.api.nvim_buf_get_lines(buffer, 0, 200, false))
  if verdict or verdict == nil and holds_grain_files(vim.fs.dirname(path)) then
    return M.name
  end
end

return M
