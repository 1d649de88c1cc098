local M = {}

function M.same(actual, expected)
  assert(vim.deep_equal(actual, expected), ("expected %s, got %s"):format(vim.inspect(expected), vim.inspect(actual)))
end

function M.contains(text, part)
  assert(text:find(part, 1, true), ("%q is not in %q"):format(part, text))
end

--- Waits until `get` returns something, and returns that.
function M.wait_for(what, get)
  local value
  local arrived = vim.wait(30000, function()
    value = get()
    return value
  end, 20)
  assert(arrived, "timed out waiting for " .. what)
  return value
end

function M.write(name, lines)
  vim.fn.mkdir(vim.fs.dirname(name), "p")
  vim.fn.writefile(lines, name)
end

function M.open(name)
  vim.cmd.edit(name)
  return M.wait_for("the server", function()
    return vim.lsp.get_clients({ bufnr = 0, name = "grain" })[1]
  end)
end

function M.type(keys)
  vim.api.nvim_feedkeys(vim.keycode(keys), "mtx", false)
end

function M.lines(buffer)
  return vim.api.nvim_buf_get_lines(buffer or 0, 0, -1, false)
end

--- Waits until the buffer has `count` diagnostics, and returns each as "LINE:COLUMN-END code".
function M.diagnostics(count)
  local found = M.wait_for(count .. " diagnostics", function()
    return #vim.diagnostic.get(0) == count and vim.diagnostic.get(0)
  end)
  local places = vim.tbl_map(function(d)
    return ("%d:%d-%d %s"):format(d.lnum + 1, d.col, d.end_col, d.code)
  end, found)
  table.sort(places)
  return places
end

return M
