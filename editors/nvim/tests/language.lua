local t = require("support")

for name, case in pairs({
  ["fx/a.emitter"] = { "", "grain-particles" },
  ["fx/bare.vsh"] = { "gl_Position = vec4(1.0);", "grain-particles" },
  ["fx/whole.vsh"] = { "#version 120", "v" },
  ["fx/x.effect.toml"] = { "", "toml" },
  ["other/declared.fsh"] = { "@declare out vec4 c;", "grain-particles" },
  ["other/script.vsh"] = { "import os", "v" },
  ["other/profile.fsh"] = { "Profile: X", "fsh" },
}) do
  t.write("fx/b.affector", {})
  t.write(name, { case[1] })
  vim.cmd.edit(name)
  t.same({ name, vim.bo.filetype }, { name, case[2] })
end

t.open("fx/x.effect.toml")
vim.cmd.edit("Cargo.toml")
t.open("fx/b.affector")
t.same(vim.lsp.get_clients({ bufnr = vim.fn.bufnr("Cargo.toml") }), {})

local tidy = {
  "@param float step = 1.0",
  "",
  "if (step > mix(dt, 1.0, 0.5)) {",
  "    // Note.",
  "    switch (particle_id) {",
  "        case 0:",
  "            life = max(life,",
  "                1.0);",
  "        default:",
  "            break;",
  "    }",
  "} else if (life > 1.0)",
  "    life = 1.0;",
  "life -= dt;",
}
vim.api.nvim_buf_set_lines(0, 0, -1, false, vim.tbl_map(vim.trim, tidy))
t.type("gg=G")
t.same(t.lines(), tidy)

for _, case in ipairs({
  { 1, "@param", "grainDeclaration" },
  { 1, "float", "grainType" },
  { 1, "1.0", "grainNumber" },
  { 3, "if", "grainControl" },
  { 3, "step", "" },
  { 3, "mix", "grainFunction" },
  { 3, "dt", "grainVariable" },
  { 4, "Note", "grainComment" },
}) do
  local column = tidy[case[1]]:find(case[2], 1, true)
  t.same({ case[2], vim.fn.synIDattr(vim.fn.synID(case[1], column, 1), "name") }, { case[2], case[3] })
end

t.type("Ggcc")
t.same(vim.fn.getline("$"), "// life -= dt;")
