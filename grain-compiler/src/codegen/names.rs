//! The one namer. The user's names stay as they are unless they would break the generated code.

use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::{SmolStr, format_smolstr};

use crate::builtins;
use crate::ir::SymbolId;

/// Free in GLSL 3.30, but keywords or built-ins in later versions, in GLSL ES, or for some driver.
const TAKEN_ELSEWHERE: &[&str] = &[
    "buffer",
    "shared",
    "coherent",
    "restrict",
    "readonly",
    "writeonly",
    "precise",
    "patch",
    "sample",
    "subroutine",
    "resource",
    "atomic_uint",
    "sampler",
    "samplerShadow",
    "fma",
    "frexp",
    "ldexp",
    "barrier",
    "memoryBarrier",
    "bitCount",
    "findLSB",
    "findMSB",
    "bitfieldExtract",
    "bitfieldInsert",
    "bitfieldReverse",
    "uaddCarry",
    "usubBorrow",
    "ftransform",
    "imageLoad",
    "imageStore",
    "imageSize",
    "defined",
];
const TAKEN_PREFIXES: &[&str] = &["GL_", "dmat", "packHalf", "packUnorm", "packSnorm", "unpack", "subpassInput"];

/// Which run of a script a name belongs to: an effect may run one script in several entries.
pub(super) type Instance = usize;

#[derive(Default)]
pub(super) struct Namer {
    /// Each name in use, with the number of the last name derived from it.
    taken: FxHashMap<SmolStr, u32>,
    names: FxHashMap<(Instance, SymbolId), SmolStr>,
    /// Global names that mean the same wherever they are declared, in programs where the linker or the host says so.
    linked: Option<FxHashMap<SmolStr, SmolStr>>,
    /// In a bundle the host knows globals by name, so only the built-in functions that are called are avoided.
    called: Option<FxHashSet<&'static str>>,
}

impl Namer {
    /// For one shader in which every script's names are its own.
    pub fn separate() -> Self {
        Self::default()
    }

    /// For the two shaders of a renderer.
    pub fn linked() -> Self {
        Self { linked: Some(FxHashMap::default()), ..Self::default() }
    }

    pub fn for_bundle(called: FxHashSet<&'static str>) -> Self {
        Self { called: Some(called), ..Self::linked() }
    }

    /// The name of the variable that holds the particle. In a bundle, the user may need `particle` itself.
    pub fn particle(&mut self) -> SmolStr {
        if self.called.is_some() { "_gr_particle".into() } else { self.claim("particle".into(), false) }
    }

    pub fn is_taken(&self, name: &str) -> bool {
        self.taken.contains_key(name)
    }

    /// A name that nothing else has, as near to `wanted` as can be.
    pub fn fresh(&mut self, wanted: &str) -> SmolStr {
        let base = portable(wanted);
        let is_special = base == "main" || builtins::function(&base).is_some();
        self.claim(base, is_special)
    }

    fn claim(&mut self, base: SmolStr, is_special: bool) -> SmolStr {
        let mut name = base.clone();
        let mut number = self.taken.get(&base).copied().unwrap_or(1);
        while self.is_taken(&name) || is_special && name == base {
            number += 1;
            name = format_smolstr!("{}_{number}", base.trim_end_matches('_'));
        }
        self.taken.insert(name.clone(), 1);
        self.taken.insert(base, number);
        name
    }

    /// `is_interface` says that the host or another shader knows the symbol by its name.
    pub fn name(&mut self, instance: Instance, id: SymbolId, wanted: &SmolStr, is_interface: bool) -> SmolStr {
        if let Some(name) = self.names.get(&(instance, id)) {
            return name.clone();
        }
        let known = self.linked.as_ref().filter(|_| is_interface).and_then(|linked| linked.get(wanted)).cloned();
        let name = known.unwrap_or_else(|| match &self.called {
            Some(called) if is_interface && !wanted.starts_with("GL_") && !wanted.starts_with("__") => {
                self.claim(wanted.clone(), wanted == "main" || called.contains(wanted.as_str()))
            }
            _ => self.fresh(wanted),
        });
        if let Some(linked) = self.linked.as_mut().filter(|_| is_interface) {
            linked.insert(wanted.clone(), name.clone());
        }
        self.names.insert((instance, id), name.clone());
        name
    }

    pub fn alias(&mut self, instance: Instance, id: SymbolId, name: SmolStr) {
        self.names.insert((instance, id), name);
    }

    /// The name of a member. Those of one struct stay different from each other.
    pub fn member(&self, name: &str) -> SmolStr {
        let keeps = if self.called.is_some() {
            !name.starts_with("GL_") && !name.starts_with("__")
        } else {
            portable(name) == name
        };
        if keeps { name.into() } else { format_smolstr!("_gr_m{}", name.replace('U', "UU").replace('_', "Us")) }
    }
}

/// An identifier that every GLSL accepts.
fn portable(wanted: &str) -> SmolStr {
    let mut name = String::new();
    for character in wanted.chars().take(200).map(|c| if c.is_ascii_alphanumeric() { c } else { '_' }) {
        if character != '_' || !name.ends_with('_') {
            name.push(character);
        }
    }
    let is_type_elsewhere = ["sampler", "image", "texture"].iter().any(|kind| {
        let shape = name.trim_start_matches(['i', 'u']).strip_prefix(kind.trim_start_matches('i'));
        shape.is_some_and(|shape| shape.starts_with(|c: char| c.is_ascii_digit() || c.is_ascii_uppercase()))
    });
    if is_type_elsewhere
        || TAKEN_ELSEWHERE.contains(&name.as_str())
        || TAKEN_PREFIXES.iter().any(|prefix| name.starts_with(prefix))
    {
        name.insert_str(0, "my_");
    }
    if name.is_empty() { "unnamed".into() } else { name.into() }
}
