//! Where we differ from the oracle on purpose. `docs/glsl.md` sums it up.

/// A piece of our message, for what only we reject.
const STRICTER: &[(&str, &str)] = &[
    ("is only for what a `.vsh` passes", "interpolation or `invariant` on something that does not pass between stages"),
    ("cannot qualify", "a qualifier on a result, a struct's member or a block that cannot have it"),
    ("cannot be combined with", "qualifiers out of order, or two of one kind"),
    ("must come before", "qualifiers out of order, or two of one kind"),
    ("has no precision", "a precision on `void`"),
    ("the layout `", "a layout where it does not apply"),
    ("starts with `gl_`", "a member's name that starts with `gl_`"),
    ("cannot be interpolated", "an integer input of a block that is not `flat`"),
    ("there is no macro", "an undefined name in `#if`"),
    ("cannot be declared inside braces", "a prototype inside a function"),
    ("declared but never defined", "a call of a function without a body, which is an error at link time"),
    ("the size of an array must be", "a vector as the size of an array"),
    ("this size leaves out the index", "a size below an index that was used before"),
    ("hides the built-in", "a call of a built-in function that the user's own hides"),
    ("never two of them", "two kinds of colour output, which is an error at link time"),
    ("Shadow` is a word", "a reserved word as a name"),
    ("`row_major` is a word", "a reserved word as a name"),
    ("`packed` is a word", "a reserved word as a name"),
    ("a sampler cannot be an `", "a struct with a sampler as a result or an `out` parameter"),
    ("cannot return a sampler", "a struct with a sampler as a result or an `out` parameter"),
    ("`+` needs numbers", "unary `+` on what is not a number"),
    ("not `varying`", "interpolation on `varying`"),
    ("there is no variable `gl_Max", "a constant of another profile or version"),
    ("a block needs a size", "an array of blocks without a size, or with a variable index"),
    ("samplers or uniform blocks", "an array of blocks without a size, or with a variable index"),
    ("is already declared here", "two parameters of one name in a prototype"),
    ("before the first `case`", "an empty statement before the first `case`"),
    ("call itself", "recursion, which is an error at link time"),
    ("a `bool` cannot be an input or output", "a `bool` as an input or output"),
    ("cannot be `void`", "an array of `void`"),
    ("needs a decimal point", "`1f`"),
];

/// A piece of the oracle's message or of its line, for what only it rejects.
const LOOSER: &[(&str, &str)] = &[
    ("? 1 : -1]", "a constant expression that the oracle cannot compute, or computes wrongly"),
    ("'non-constant initializer'", "a constant expression that the oracle cannot compute, or computes wrongly"),
    ("' : redefinition", "a local that hides a parameter"),
    ("unexpected SHARED", "`shared` as a name"),
    (
        "global const initializers must be constant",
        "a constant expression that the oracle cannot compute, or computes wrongly",
    ),
    ("bad expression", "an unsigned number in `#if`"),
    ("crash", "the oracle crashes"),
    ("name too long", "a name of more than 1,024 letters"),
    ("__VERSION__ not defined", "`defined __VERSION__`"),
    ("'main' : function cannot take", "a function called `main`, which is an ordinary name in Grain"),
    ("entry point cannot return", "a function called `main`, which is an ordinary name in Grain"),
    ("built-in block redeclaration", "`gl_PerVertex` declared again"),
    ("float literal needs a decimal point", "a malformed number in text that the preprocessor drops"),
    ("octal literal digit too large", "a malformed number in text that the preprocessor drops"),
];

pub fn explain(ours: Option<&str>, theirs: Option<&str>) -> Option<&'static str> {
    let (list, message) = ours.map(|ours| (STRICTER, ours)).or(theirs.map(|theirs| (LOOSER, theirs)))?;
    list.iter().find(|(part, _)| message.contains(part)).map(|(_, reason)| *reason)
}

/// Functions that the oracle accepts by an oversight: GLSL 3.30 does not have them.
pub fn is_unspecified(call: &str) -> bool {
    ["texelGrad", "texelProj", "textureQueryLod"].iter().any(|name| call.starts_with(name))
}
