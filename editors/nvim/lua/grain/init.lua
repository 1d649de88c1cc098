local M = {}

--- The path of one of the three programs: from `g:grain_bin`, else the PATH, else a build in this repository.
---@param name string
---@return string
function M.program(name)
  if vim.g.grain_bin then
    return vim.fs.joinpath(vim.fs.normalize(vim.g.grain_bin), name)
  end
  local here = assert(vim.uv.fs_realpath(debug.getinfo(1, "S").source:sub(2)))
  local built = vim.fs.normalize(vim.fs.joinpath(here, "../../../../../target/release", name))
  if vim.fn.executable(name) == 0 and vim.fn.executable(built) == 1 then
    return built
  end
  return name
end

---@param name string
---@return boolean
function M.is_effect_file(name)
  return vim.endswith(name:lower(), ".effect.toml")
end

--- Starts the server for scripts and effect files, and not for other TOML.
---@param buffer integer
---@param on_dir fun(directory?: string)
function M.root_dir(buffer, on_dir)
  local name = vim.api.nvim_buf_get_name(buffer)
  if vim.bo[buffer].filetype ~= "toml" or M.is_effect_file(name) then
    on_dir(name ~= "" and vim.fs.root(buffer, ".git") or nil)
  end
end

return M
