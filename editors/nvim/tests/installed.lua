local t = require("support")

t.write("./a.affector", { "life = nope;" })
t.open("a.affector")
t.same(t.diagnostics(1), { "1:7-11 unknown-name" })

vim.cmd.help(":GrainPreview")
t.contains(vim.fn.getline("."), "*:GrainPreview*")

vim.cmd.checkhealth("grain")
local report = table.concat(t.lines(), "\n")
t.contains(report, "OK grain-lsp")
t.contains(report, "OpenGL works")
