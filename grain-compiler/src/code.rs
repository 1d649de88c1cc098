//! The stable names of diagnostics.

macro_rules! codes {
    ($($variant:ident $name:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        #[non_exhaustive]
        pub enum Code { $($variant),* }

        impl Code {
            pub const ALL: &[Code] = &[$(Code::$variant),*];

            pub fn name(self) -> &'static str {
                match self { $(Code::$variant => $name),* }
            }
        }
    };
}

codes! {
    Syntax "syntax",
    Preprocessor "preprocessor",
    DecidedConditional "decided-conditional",
    Limit "limit",
    UnknownName "unknown-name",
    UnknownMember "unknown-member",
    TypeMismatch "type-mismatch",
    ReadonlyParam "readonly-param",
    NotAssignable "not-assignable",
    NotConstant "not-constant",
    OutOfRange "out-of-range",
    Redeclaration "redeclaration",
    ReservedName "reserved-name",
    InvalidDeclaration "invalid-declaration",
    InvalidQualifier "invalid-qualifier",
    InvalidSwitch "invalid-switch",
    Misplaced "misplaced",
    WrongStage "wrong-stage",
    Recursion "recursion",
    UndefinedFunction "undefined-function",
    MissingReturn "missing-return",
    NameClash "name-clash",
    SharedParam "shared-param",
    AttributeTypeConflict "attribute-type-conflict",
    DefaultConflict "default-conflict",
    UndeclaredAttribute "undeclared-attribute",
    MissingRequire "missing-require",
    RequireCycle "require-cycle",
    IgnoredRequire "ignored-require",
    MissingOutput "missing-output",
    InterfaceMismatch "interface-mismatch",
    UnusedParam "unused-param",
    UnusedLocal "unused-local",
    UnusedAttribute "unused-attribute",
    UnsetAttribute "unset-attribute",
    ShadowedAttribute "shadowed-attribute",
    NoLife "no-life",
    ReversedRange "reversed-range",
    IntegerDivision "integer-division",
    Uninitialized "uninitialized",
    UnknownKey "unknown-key",
    MissingKey "missing-key",
    InvalidValue "invalid-value",
    UnknownScript "unknown-script",
    UnknownParam "unknown-param",
    MissingValue "missing-value",
    ConflictingValue "conflicting-value",
    AlreadyRun "already-run",
    Driver "driver",
    NotFinite "not-finite",
    EndlessLoop "endless-loop",
}

impl Code {
    /// What the code means, with a wrong and a right example, in Markdown.
    pub fn explanation(self) -> &'static str {
        let mut pages = include_str!("codes.md").split("\n## ");
        pages.find_map(|page| page.strip_prefix(self.name())?.strip_prefix('\n')).unwrap_or_default().trim()
    }

    pub fn from_name(name: &str) -> Option<Code> {
        Self::ALL.iter().copied().find(|code| code.name() == name)
    }
}
