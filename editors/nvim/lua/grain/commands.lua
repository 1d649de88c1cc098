local M = {}

---@param message string
local function complain(message)
  vim.notify("Grain: " .. message, vim.log.levels.ERROR)
end

--- Runs one of the server's commands on a buffer's file.
---@param command string
---@param buffer integer
---@param on_answer? fun(failure?: string, result: any)
local function execute(command, buffer, on_answer)
  local client = vim.lsp.get_clients({ bufnr = buffer, name = "grain" })[1]
  if not client then
    return complain("no server runs for this buffer; see :checkhealth grain")
  end
  local params = { command = command, arguments = { vim.uri_from_bufnr(buffer) } }
  client:request("workspace/executeCommand", params, function(failure, result)
    if on_answer then
      on_answer(failure and failure.message, result)
    elseif failure then
      complain(failure.message)
    end
  end, buffer)
end

function M.preview()
  execute("grain.preview", vim.api.nvim_get_current_buf())
end

--- Stops every preview, from any buffer.
function M.stop_preview()
  for _, client in ipairs(vim.lsp.get_clients({ name = "grain" })) do
    client:request("workspace/executeCommand", { command = "grain.stopPreview" }, function() end)
  end
end

--- Opens the generated GLSL beside the buffer, and keeps it up to date.
function M.glsl()
  local source, view = vim.api.nvim_get_current_buf(), vim.api.nvim_create_buf(false, true)
  local shader, is_shown = {}, false
  local function refresh()
    execute("grain.generatedGlsl", source, function(failure, text)
      if not vim.api.nvim_buf_is_valid(view) then
        return
      end
      shader = failure and shader or vim.split(text, "\n")
      vim.bo[view].modifiable = true
      local note = failure and { "// Not up to date: " .. failure:gsub("%s+", " ") } or {}
      vim.api.nvim_buf_set_lines(view, 0, -1, false, vim.list_extend(note, shader))
      vim.bo[view].modifiable = false
      if not is_shown then
        is_shown = true
        vim.api.nvim_open_win(view, false, { split = "right" })
      end
    end)
  end
  vim.bo[view].filetype = "glsl"
  vim.bo[view].bufhidden = "wipe"
  -- Any script may be part of the shader, so every change that the server hears of counts.
  vim.api.nvim_create_autocmd("LspNotify", {
    callback = function(event)
      if not vim.api.nvim_buf_is_valid(view) or not vim.api.nvim_buf_is_loaded(source) then
        return true
      end
      if event.data.method == "textDocument/didChange" then
        refresh()
      end
    end,
  })
  refresh()
end

return M
