local t = require("support")

t.write("./base.affector", { "@attribute float heat", "heat -= dt;" })
t.write("./top.affector", { "@require base", "if(heat<0.0){life=heta;}" })
t.open("top.affector")
t.same(t.diagnostics(1), { "2:18-22 unknown-name" })

t.type("2Gfh;")
vim.lsp.buf.code_action({
  apply = true,
  filter = function(action)
    return action.isPreferred
  end,
})
t.diagnostics(0)

vim.lsp.buf.format({ timeout_ms = 30000 })
t.same(t.lines(), { "@require base", "if (heat < 0.0) {", "    life = heat;", "}" })

t.type("2G0fh")
vim.lsp.buf.rename("warmth")
t.wait_for("the rename", function()
  return t.lines()[3] == "    life = warmth;"
end)
t.same(t.lines(vim.fn.bufnr("base.affector")), { "@attribute float warmth", "warmth -= dt;" })

vim.cmd.GrainGlsl()
local function wait_for_shader(part)
  t.wait_for(part, function()
    local view = vim.fn.winbufnr(2)
    return view > 0 and table.concat(t.lines(view)):find(part, 1, true)
  end)
end
wait_for_shader("warmth < 0.0")
t.type("Golife = 7.25;<Esc>")
wait_for_shader("7.25")
