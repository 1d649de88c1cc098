//! Our GLSL as Vulkan's, which is what naga reads, and from there WGSL or SPIR-V.
//!
//! Generated code has each global declaration on a line of its own, so this works line by line.

use naga::valid::{Capabilities, ValidationFlags, Validator};
use naga::{Module, ShaderStage, TypeInner};
use serde_json::{Value, json};

/// What the vertex shader has passed on so far. Its place in this list is its location.
pub type Varyings = Vec<String>;

struct Rewrite<'a> {
    stage: ShaderStage,
    varyings: &'a mut Varyings,
    members: String,
    /// Each takes two bindings after the uniform block's: the texture, and its sampler.
    textures: Vec<String>,
    /// Macros, and whole names, that stand for something else from here on.
    replacements: Vec<(String, String)>,
}

impl Rewrite<'_> {
    fn set(&self) -> u32 {
        (self.stage == ShaderStage::Fragment).into()
    }

    fn texture(&mut self, spelled: String) -> String {
        let (set, binding) = (self.set(), 2 * self.textures.len() + 1);
        self.textures.push(spelled.clone());
        self.replacements.push((spelled, format!("sampler2D(_gr_texture{binding}, _gr_sampler{binding})")));
        format!(
            "layout(set = {set}, binding = {binding}) uniform texture2D _gr_texture{binding}; layout(set = {set}, binding = {}) uniform sampler _gr_sampler{binding}; ",
            binding + 1
        )
    }

    fn line(&mut self, line: &str) -> String {
        let words: Vec<_> = line.strip_suffix(';').unwrap_or_default().split(' ').collect();
        let elements = |name: &str| match name.strip_suffix(']').and_then(|name| name.split_once('[')) {
            Some((name, length)) => {
                (0..length.parse().unwrap_or(0)).map(|index: u32| format!("{name}[{index}]")).collect()
            }
            None => vec![name.to_owned()],
        };
        match words[..] {
            ["uniform", "sampler2D", name] => elements(name).into_iter().map(|element| self.texture(element)).collect(),
            ["uniform", "bool", name] => {
                self.members += &format!("int {name}; ");
                self.replacements.push((name.into(), format!("({name} != 0)")));
                String::new()
            }
            ["uniform", ty, name] => {
                self.members += &format!("{ty} {name}; ");
                String::new()
            }
            [.., "out", "vec4", name] if name.starts_with("_gr_out[") => {
                let output = |(index, element): (usize, String)| {
                    self.replacements.push((element, format!("_gr_out{index}")));
                    format!("layout(location = {index}) out vec4 _gr_out{index}; ")
                };
                elements(name).into_iter().enumerate().map(output).collect()
            }
            ["out", _, _] if self.stage == ShaderStage::Fragment => format!("layout(location = 0) {line}"),
            ["in" | "out", _, name] | ["flat" | "noperspective", "in" | "out", _, name] => {
                let known = self.varyings.iter().position(|known| known == name);
                self.varyings.extend(known.is_none().then(|| name.to_owned()));
                format!("layout(location = {}) {line}", known.unwrap_or(self.varyings.len() - 1))
            }
            _ => self.replacements.iter().fold(line.to_owned(), |line, (old, new)| replace_name(&line, old, new)),
        }
    }
}

fn replace_name(line: &str, old: &str, new: &str) -> String {
    let is_letter = |letter: char| letter.is_alphanumeric() || letter == '_';
    let (mut result, mut copied) = (String::new(), 0);
    for (start, _) in line.match_indices(old) {
        if !line[..start].ends_with(|letter| is_letter(letter) || letter == '.')
            && !line[start + old.len()..].starts_with(is_letter)
        {
            result.extend([&line[copied..start], new]);
            copied = start + old.len();
        }
    }
    result + &line[copied..]
}

/// Returns the module and its bindings. An error is a log like a driver's, with the line numbers of `#line`.
pub fn translate(
    glsl: &str,
    stage: ShaderStage,
    is_wgsl: bool,
    varyings: &mut Varyings,
) -> Result<(Vec<u8>, Value), String> {
    let mut replacements = vec![("gl_VertexID".to_owned(), "int(gl_VertexIndex)".to_owned())];
    // WGSL's points are one pixel wide.
    replacements.extend(is_wgsl.then(|| ("gl_PointSize".to_owned(), "_gr_point_size".to_owned())));
    let mut rewrite = Rewrite { stage, varyings, members: String::new(), textures: Vec::new(), replacements };
    let (mut body, mut numbers, mut next) = (String::new(), vec![0, 0], 2);
    for line in glsl.lines().skip(1) {
        match line.trim().strip_prefix("#line ").and_then(|number| number.parse().ok()) {
            Some(number) => next = number,
            None => {
                body.extend([&rewrite.line(line), "\n"]);
                numbers.push(next);
                next += 1;
            }
        }
    }
    let block =
        format!("layout(set = {}, binding = 0, std140) uniform _gr_Uniforms {{ {}}};", rewrite.set(), rewrite.members);
    let text =
        format!("#version 450\nfloat _gr_point_size; {}\n{body}", if rewrite.members.is_empty() { "" } else { &block });
    let log = |span: Option<naga::Span>, message: String| {
        let line = span
            .filter(naga::Span::is_defined)
            .and_then(|span| numbers.get(span.location(&text).line_number as usize - 1));
        format!("0:{}(0): error: naga: {message}\n", line.unwrap_or(&0))
    };
    let module = naga::front::glsl::Frontend::default().parse(&stage.into(), &text);
    let module = module.map_err(|all| {
        all.errors.iter().map(|error| log(Some(error.meta), error.kind.to_string())).collect::<String>()
    })?;
    let info = Validator::new(ValidationFlags::all(), Capabilities::default()).validate(&module);
    let info =
        info.map_err(|error| log(error.spans().last().map(|(span, _)| *span), format!("{:?}", error.as_inner())))?;
    let bytes = if is_wgsl {
        naga::back::wgsl::write_string(&module, &info, naga::back::wgsl::WriterFlags::empty())
            .map(String::into_bytes)
            .map_err(|error| error.to_string())
    } else {
        let words =
            naga::back::spv::write_vec(&module, &info, &Default::default(), None).map_err(|error| error.to_string());
        words.map(|words| words.into_iter().flat_map(u32::to_le_bytes).collect())
    };
    let textures = rewrite.textures.iter().enumerate().map(|(index, name)| (name.clone(), json!(2 * index + 1)));
    let bindings =
        json!({ "set": rewrite.set(), "offsets": offsets(&module), "textures": textures.collect::<Value>() });
    Ok((bytes.map_err(|message| log(None, message))?, bindings))
}

/// Where each uniform lies in the block.
fn offsets(module: &Module) -> Value {
    let blocks = module.global_variables.iter().filter(|(_, global)| global.space == naga::AddressSpace::Uniform);
    let members = blocks.flat_map(|(_, block)| match &module.types[block.ty].inner {
        TypeInner::Struct { members, .. } => &members[..],
        _ => &[],
    });
    members.map(|member| (member.name.clone().unwrap_or_default(), json!(member.offset))).collect()
}
