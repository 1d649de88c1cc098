local M = {}

local INSTALL = "Run `cargo install --locked --path .` in the Grain tools repository, or set `vim.g.grain_bin`."

---@param name string
---@return boolean
local function check_program(name)
  local program = require("grain").program(name)
  if vim.fn.executable(program) == 0 then
    vim.health.error(program .. " was not found", INSTALL)
    return false
  end
  local version = vim.system({ program, "--version" }):wait().stdout or ""
  vim.health.ok(("%s at %s"):format(vim.trim(version), vim.fn.exepath(program)))
  return true
end

local function check_opengl()
  local script = vim.fn.tempname() .. ".affector"
  vim.fn.writefile({}, script)
  local run = vim.system({ require("grain").program("grain-preview"), script, "--steps", "1", "--stats" }):wait()
  if run.code == 0 then
    vim.health.ok("OpenGL works, on " .. vim.json.decode(run.stdout).renderer)
  else
    vim.health.warn("a preview without a window fails", vim.trim(run.stderr or ""))
  end
end

function M.check()
  vim.health.start("Grain")
  if vim.fn.has("nvim-0.11") == 0 then
    return vim.health.error("Grain needs Neovim 0.11 or later")
  end
  check_program("grainc")
  check_program("grain-lsp")
  if check_program("grain-preview") then
    check_opengl()
  end
  vim.health.info(("%d language servers are running"):format(#vim.lsp.get_clients({ name = "grain" })))
end

return M
