if vim.g.loaded_grain or vim.fn.has("nvim-0.11") == 0 then
  return
end
vim.g.loaded_grain = true

local filetype = require("grain.filetype")

-- A pattern that declines leaves the file to Neovim's own rule for the extension.
vim.filetype.add({
  extension = { emitter = filetype.name, affector = filetype.name, EMITTER = filetype.name, AFFECTOR = filetype.name },
  pattern = { [".*%.[vVfF][sS][hH]"] = filetype.of_renderer },
})

vim.lsp.enable("grain")

for name, command in pairs({
  GrainPreview = { "preview", "Open a live preview of this script or effect" },
  GrainPreviewStop = { "stop_preview", "Close the previews" },
  GrainGlsl = { "glsl", "Show the generated GLSL beside this buffer" },
}) do
  vim.api.nvim_create_user_command(name, function()
    require("grain.commands")[command[1]]()
  end, { desc = command[2] })
end
