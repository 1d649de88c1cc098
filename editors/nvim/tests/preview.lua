local t = require("support")

local function has_window()
  return vim.system({ "xdotool", "search", "--name", "Grain preview" }):wait().code == 0
end

t.write("./a.affector", { "life -= dt;" })
t.open("a.affector")
vim.cmd.GrainPreview()
t.wait_for("the window", has_window)
vim.cmd.GrainPreviewStop()
t.wait_for("the window to go", function()
  return not has_window()
end)
vim.cmd.GrainPreview()
t.wait_for("the window again", has_window)
vim.cmd.qall()
