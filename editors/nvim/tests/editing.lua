local t = require("support")

t.write("./fan.affector", { "@require linear_motion", "", "life -= dt;" })
t.open("fan.affector")
t.same(vim.bo.filetype, "grain-particles")

t.type("ggo@param vec2 position<Esc>Govelocity += velocty * dt;<Esc>")
t.same(t.diagnostics(2), { "2:12-20 name-clash", "5:12-19 unknown-name" })

t.type("5G0K")
local hover = t.wait_for("the hover", function()
  return vim.b.lsp_floating_preview
end)
local text = table.concat(t.lines(vim.api.nvim_win_get_buf(hover)), "\n")
t.contains(text, "@attribute vec2 velocity")
t.contains(text, "linear_motion.affector")

-- The list can be read only while Insert mode lasts, so a callback reads it and leaves.
local offered
vim.api.nvim_create_autocmd("CompleteChanged", {
  once = true,
  callback = function()
    offered = vim.fn.complete_info({ "items" }).items
    vim.api.nvim_input("<C-e><Esc>")
  end,
})
vim.api.nvim_feedkeys(vim.keycode("Goposition = vel<C-x><C-o>"), "mtx!", false)
t.same(offered[1].word, "velocity")
