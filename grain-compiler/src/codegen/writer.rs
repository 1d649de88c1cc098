//! Writes the scripts of one shader, and notes what they need from the code around them.

use grain_syntax::Span;
use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::SmolStr;

use super::faults::Guards;
use super::lines::Lines;
use super::names::{Instance, Namer};
use super::source_map::{Shader, SourceMap};
use super::support;
use crate::ir::{Stmt, StmtKind, SymbolId, SymbolKind, UnitId};
use crate::types::{Base, Type};
use crate::{Source, System};

pub(super) struct Writer<'a> {
    pub system: &'a System,
    pub names: &'a mut Namer,
    pub out: Lines,
    /// The script being written.
    pub unit: UnitId,
    /// Which run of each script the current one sees. A script that is not listed has the first.
    pub instances: FxHashMap<UnitId, Instance>,
    /// How this shader spells the built-in variables that it does not spell as scripts do.
    pub spellings: Vec<(&'static str, &'static str)>,
    /// The built-in variables and Grain functions that have been written.
    pub needs: FxHashSet<&'static str>,
    /// Inputs and outputs that generated code stands in for, so that they are plain global variables.
    pub computed: Vec<SymbolId>,
    /// The assignments that give global variables their first values, when those are not constant.
    pub deferred: Vec<Stmt>,
    /// The variable that holds the particle.
    pub particle: SmolStr,
    /// The variable that `parent` stands for.
    pub parent: SmolStr,
    pub guards: Guards,
    /// Also those that the host could compute.
    pub computes_formulas: bool,
    map: SourceMap,
    extensions: Vec<String>,
}

impl<'a> Writer<'a> {
    pub fn new(system: &'a System, names: &'a mut Namer) -> Self {
        Self {
            particle: names.particle(),
            system,
            names,
            out: Lines::default(),
            unit: UnitId(0),
            instances: FxHashMap::default(),
            spellings: vec![
                ("time", "_gr_time"),
                ("particle_id", "_gr_slot"),
                ("particle_count", super::uniforms::CAPACITY),
                ("mouse", super::uniforms::MOUSE),
                ("gl_FragColor", "_gr_color"),
                ("gl_FragData", "_gr_colors"),
            ],
            needs: FxHashSet::default(),
            computed: Vec::new(),
            deferred: Vec::new(),
            parent: "_gr_parent".into(),
            guards: Guards::default(),
            computes_formulas: false,
            map: SourceMap::new(system.units.iter().map(|unit| unit.source.clone()).collect()),
            extensions: Vec::new(),
        }
    }

    pub fn name(&mut self, id: SymbolId) -> SmolStr {
        let symbol = &self.system.symbols[id];
        let is_declared_item = |unit: UnitId| self.system[unit].is_declared(symbol.declaration);
        let is_interface = symbol.scope.is_none()
            && !symbol.name.is_empty()
            && symbol.unit.is_some_and(|unit| symbol.is_param() || is_declared_item(unit));
        let is_interface = is_interface && !matches!(symbol.kind, SymbolKind::Parameter(_));
        let instance = symbol.unit.and_then(|unit| self.instances.get(&unit)).copied().unwrap_or(0);
        match symbol.kind {
            SymbolKind::Field(_) => self.names.member(&symbol.name),
            _ => self.names.name(instance, id, &symbol.name, is_interface),
        }
    }

    /// `particle.NAME`
    pub fn attribute(&self, name: &str) -> String {
        format!("{}.{}", self.particle, self.names.member(name))
    }

    pub fn type_name(&mut self, ty: Type) -> String {
        let struct_name = match ty.base {
            Base::Struct(id) => self.name(self.system.symbols[id].symbol),
            _ => SmolStr::default(),
        };
        ty.name(|_| &struct_name)
    }

    pub fn line_number(&self, span: Span) -> u32 {
        self.map.number(self.unit.0 as usize, span.start)
    }

    /// Makes the next line count as that of `span`.
    pub fn at(&mut self, span: Span) {
        self.out.number(self.line_number(span));
    }

    /// Starts a script's part of the shader.
    pub fn begin(&mut self, unit: UnitId) {
        self.unit = unit;
        self.out.line(format!("\n// {}", comment_text(&self.system[unit].source)));
        for extension in &self.system[unit].syntax.extensions {
            let mut lines = extension.conditions.concat();
            lines.push(format!("#line {}", self.line_number(extension.span)));
            lines.push(format!("#extension {} : {}", extension.name.text, extension.behavior));
            lines.extend(extension.conditions.iter().map(|_| "#endif".to_owned()));
            self.extensions.push(lines.join("\n"));
        }
    }

    /// Writes a script's helpers, and its body as a function. Returns the statement that runs it,
    /// which after `-O` is the body itself where that can be.
    pub fn body(&mut self) -> String {
        let unit = &self.system[self.unit];
        self.statements(&unit.checked.hoisted);
        let mut returns = false;
        if self.system.is_optimised {
            crate::optimise::statements(&mut unit.checked.body.clone(), &mut |statement| {
                returns |= matches!(statement.kind, StmtKind::Return(_))
            });
        }
        let is_inlined = self.system.is_optimised && !returns;
        let name = self.names.fresh(&format!("_gr_run_{}", unit.source.name()));
        let outer = is_inlined.then(|| std::mem::take(&mut self.out));
        self.out.open(if is_inlined { String::new() } else { format!("void {name}()") });
        let deferred = std::mem::take(&mut self.deferred);
        self.statements(&deferred);
        self.statements(&unit.checked.body);
        self.out.close("");
        outer.map_or_else(|| format!("{name}();"), |outer| std::mem::replace(&mut self.out, outer).text)
    }

    /// Starts the generated code that follows the scripts.
    pub fn end_scripts(&mut self) {
        self.out.line("");
        self.out.number(self.map.after_scripts());
    }

    /// Puts the version, the extensions, `prelude` and the support code before all that has been written.
    /// Coming first, none of it can be hurt by the user's names or macros.
    pub fn finish(self, prelude: &Lines) -> Shader {
        let mut text = Lines::default();
        text.line("#version 330 core");
        if !self.extensions.is_empty() {
            text.line(self.extensions.join("\n"));
            text.line("#line 2");
        }
        for (name, declaration) in [("gl_FragColor", "_gr_color"), ("gl_FragData", "_gr_colors[gl_MaxDrawBuffers]")] {
            if self.needs.contains(name) {
                text.line(format!("layout(location = 0) out vec4 {declaration};"));
            }
        }
        self.guards.declare(&mut text);
        let others = if self.needs.contains(support::OTHERS) { include_str!("glsl/others.glsl") } else { "" };
        let text = text.text + &support::code(&self.needs) + &prelude.text + others + &self.out.text;
        Shader { text, map: self.map }
    }
}

/// A file's name with nothing that could end a comment, or that a driver would refuse in one.
fn comment_text(source: &Source) -> String {
    source.file_name().chars().map(|c| if c.is_ascii_alphanumeric() || " ._-".contains(c) { c } else { '?' }).collect()
}
