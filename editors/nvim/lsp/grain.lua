---@type vim.lsp.Config
return {
  cmd = { require("grain").program("grain-lsp") },
  filetypes = { "grain-particles", "toml" },
  root_dir = require("grain").root_dir,
}
