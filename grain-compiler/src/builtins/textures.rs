//! The overloads of the texture lookups, which follow from a function's name and each sampler's shape.

use super::{Family, Function, Parameter, Signature};
use crate::types::{SAMPLER_SHAPES, Scalar, Type};

struct Shape {
    name: &'static str,
    /// Components of a derivative or an offset.
    dimensions: u8,
    is_array: bool,
    is_shadow: bool,
    is_cube: bool,
    is_multisampled: bool,
    has_levels: bool,
    /// Whether it can be sampled, and not only fetched from.
    is_filtered: bool,
}

impl Shape {
    fn new(name: &'static str) -> Self {
        let (is_cube, is_multisampled) = (name.starts_with("Cube"), name.contains("MS"));
        let is_filtered = name != "Buffer" && !is_multisampled;
        Shape {
            name,
            dimensions: name[..1].parse().unwrap_or(if is_cube { 3 } else { 1 }),
            is_array: name.contains("Array"),
            is_shadow: name.ends_with("Shadow"),
            is_cube,
            is_multisampled,
            has_levels: is_filtered && !name.contains("Rect"),
            is_filtered,
        }
    }

    fn position_size(&self) -> u8 {
        self.dimensions + u8::from(self.is_array)
    }

    /// The lists of parameters after the sampler.
    fn lookups(&self, function: &str) -> Vec<Vec<Parameter>> {
        let has = |part: &str| function.contains(part);
        let ints = |name: &'static str, size: u8| input(name, Type::vector(Scalar::Int, size));
        let offset = has("Offset").then(|| ints("offset", self.dimensions));
        let level = self.has_levels.then(|| ints("level", 1));
        if function == "textureSize" {
            return vec![level.into_iter().collect()];
        }
        if offset.is_some() && (self.is_cube || !self.is_filtered) {
            return Vec::new();
        }
        if has("Fetch") {
            let sample = self.is_multisampled.then(|| ints("sample", 1));
            let list = [Some(ints("position", self.position_size())), level, sample, offset];
            return if self.is_shadow || self.is_cube {
                Vec::new()
            } else {
                vec![list.into_iter().flatten().collect()]
            };
        }
        let plain = if self.is_shadow { (self.position_size() + 1).max(3) } else { self.position_size() };
        let is_deep_shadow = self.is_shadow && plain == 4;
        let sizes = match has("Proj") {
            _ if !self.is_filtered || has("Lod") && (!self.has_levels || is_deep_shadow) => vec![],
            _ if offset.is_some() && !has("Grad") && is_deep_shadow => vec![],
            true if self.is_cube || self.is_array => vec![],
            true if self.is_shadow || plain == 3 => vec![4],
            true => vec![plain + 1, 4],
            false => vec![plain],
        };
        let mut lists = Vec::new();
        for size in sizes {
            let mut list = vec![input("coordinate", Type::floats(size))];
            list.extend(has("Lod").then(|| input("level", Type::FLOAT)));
            list.extend(
                ["dx", "dy"].iter().filter(|_| has("Grad")).map(|name| input(name, Type::floats(self.dimensions))),
            );
            list.extend(offset);
            lists.push(list.clone());
            if self.has_levels && !has("Lod") && !has("Grad") && self.name != "2DArrayShadow" {
                list.push(input("bias", Type::FLOAT));
                lists.push(list);
            }
        }
        lists
    }
}

fn input(name: &'static str, ty: Type) -> Parameter {
    Parameter { name, ty, out: false }
}

impl Function {
    /// Today's name for an old texture lookup, and the shape of the sampler that the old name takes.
    pub(crate) fn modern_lookup(&self) -> Option<(String, String)> {
        let is_shadow = self.name.starts_with("shadow");
        let rest = &self.name.get(if is_shadow { "shadow" } else { "texture" }.len()..)?;
        let (shape, variant) = rest.split_at(rest.find(['P', 'L']).unwrap_or(rest.len()));
        let shadow = if is_shadow { "Shadow" } else { "" };
        (self.family == Family::OldTexture).then(|| (format!("texture{variant}"), format!("{shape}{shadow}")))
    }
}

/// Empty for a function that is not a texture lookup.
pub(super) fn signatures(function: &Function) -> Vec<Signature> {
    let (name, only_shape) = match (function.family, function.modern_lookup()) {
        (_, Some((name, shape))) => (name, Some(shape)),
        (Family::Texture, _) => (function.name.to_owned(), None),
        _ => return Vec::new(),
    };
    let mut signatures = Vec::new();
    for shape in SAMPLER_SHAPES.map(Shape::new) {
        for (prefix, scalar) in [("", Scalar::Float), ("i", Scalar::Int), ("u", Scalar::Uint)] {
            let Some(sampler) = Type::from_name(&format!("{prefix}sampler{}", shape.name)) else { continue };
            let result = match &only_shape {
                Some(only) if only != shape.name || scalar != Scalar::Float => continue,
                None if name == "textureSize" => {
                    Type::vector(Scalar::Int, shape.position_size() - u8::from(shape.is_cube))
                }
                None if shape.is_shadow => Type::FLOAT,
                _ => Type::vector(scalar, 4),
            };
            for mut parameters in shape.lookups(&name) {
                parameters.insert(0, input("sampler", sampler));
                signatures.push(Signature { result, parameters });
            }
        }
    }
    signatures
}
