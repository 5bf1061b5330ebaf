//! The reserved symbols and those of the toolkit: how each is typed and shown, how it is parsed, and its types.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::z) enum Role {
    Function,
    Relation,
    /// Its operands are the sets that a generic definition is taken at.
    Generic,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::z) enum Fixity {
    /// With its precedence, on the scale of ISO Z, and whether it groups to the right.
    Infix(Role, u16, bool),
    Prefix(Role),
    Postfix(Role),
}

pub(in crate::z) struct Tool {
    pub name: &'static str,
    pub shown: &'static str,
    /// `None` for a plain name.
    pub fixity: Option<Fixity>,
    /// The types of the operands and then of the result, each in prefix form: `Z` is the integers, `a` to `c` are any
    /// types, `P` a set, `*` a pair, `R` a relation, `S` a sequence, `B` a bag, and `!` a predicate.
    pub types: &'static str,
}

pub(super) const RELATION: Fixity = Fixity::Infix(Role::Relation, 0, false);
pub(super) const ARROW: Fixity = Fixity::Infix(Role::Generic, 5, true);

const fn name(name: &'static str, shown: &'static str, types: &'static str) -> Tool {
    Tool { name, shown, fixity: None, types }
}

const fn operator(fixity: Fixity, name: &'static str, shown: &'static str, types: &'static str) -> Tool {
    Tool { name, shown, fixity: Some(fixity), types }
}

const fn level(precedence: u16) -> Fixity {
    Fixity::Infix(Role::Function, precedence, false)
}

const SETS_OF: Fixity = Fixity::Prefix(Role::Generic);
const BEFORE: Fixity = Fixity::Prefix(Role::Function);
const AFTER: Fixity = Fixity::Postfix(Role::Function);

const TOOLKIT: &[Tool] = &[
    operator(RELATION, "=", "=", "a a !"),
    operator(RELATION, "\\neq", "≠", "a a !"),
    operator(RELATION, "\\in", "∈", "a Pa !"),
    operator(RELATION, "\\notin", "∉", "a Pa !"),
    operator(RELATION, "\\subseteq", "⊆", "Pa Pa !"),
    operator(RELATION, "\\subset", "⊂", "Pa Pa !"),
    operator(RELATION, "<", "<", "Z Z !"),
    operator(RELATION, "\\leq", "≤", "Z Z !"),
    operator(RELATION, ">", ">", "Z Z !"),
    operator(RELATION, "\\geq", "≥", "Z Z !"),
    operator(RELATION, "\\partition", "partition", "RaPb Pb !"),
    operator(RELATION, "\\prefix", "prefix", "Sa Sa !"),
    operator(RELATION, "\\suffix", "suffix", "Sa Sa !"),
    operator(RELATION, "\\inseq", "in", "Sa Sa !"),
    operator(RELATION, "\\inbag", "⋿", "a Ba !"),
    operator(RELATION, "\\subbageq", "⊑", "Ba Ba !"),
    operator(Fixity::Prefix(Role::Relation), "\\disjoint", "disjoint", "RaPb !"),
    operator(ARROW, "\\rel", "↔", "Pa Pb PRab"),
    operator(ARROW, "\\pfun", "⇸", "Pa Pb PRab"),
    operator(ARROW, "\\fun", "→", "Pa Pb PRab"),
    operator(ARROW, "\\pinj", "⤔", "Pa Pb PRab"),
    operator(ARROW, "\\inj", "↣", "Pa Pb PRab"),
    operator(ARROW, "\\psurj", "⤀", "Pa Pb PRab"),
    operator(ARROW, "\\surj", "↠", "Pa Pb PRab"),
    operator(ARROW, "\\bij", "⤖", "Pa Pb PRab"),
    operator(ARROW, "\\ffun", "⇻", "Pa Pb PRab"),
    operator(ARROW, "\\finj", "⤕", "Pa Pb PRab"),
    operator(level(10), "\\mapsto", "↦", "a b *ab"),
    operator(level(20), "\\upto", "..", "Z Z PZ"),
    operator(level(25), "\\symdiff", "⊖", "Pa Pa Pa"),
    operator(level(30), "+", "+", "Z Z Z"),
    operator(level(30), "-", "-", "Z Z Z"),
    operator(level(30), "\\cup", "∪", "Pa Pa Pa"),
    operator(level(30), "\\setminus", "∖", "Pa Pa Pa"),
    operator(level(30), "\\cat", "⁀", "Sa Sa Sa"),
    operator(level(30), "\\uplus", "⊎", "Ba Ba Ba"),
    operator(level(30), "\\uminus", "⩁", "Ba Ba Ba"),
    operator(level(40), "*", "*", "Z Z Z"),
    operator(level(40), "\\div", "div", "Z Z Z"),
    operator(level(40), "\\mod", "mod", "Z Z Z"),
    operator(level(40), "\\cap", "∩", "Pa Pa Pa"),
    operator(level(40), "\\comp", "⨾", "Rab Rbc Rac"),
    operator(level(40), "\\circ", "∘", "Rbc Rab Rac"),
    operator(level(40), "\\filter", "↾", "Sa Pa Sa"),
    operator(level(40), "\\extract", "↿", "PZ Sa Sa"),
    operator(level(40), "\\otimes", "⊗", "Z Ba Ba"),
    operator(level(50), "\\oplus", "⊕", "Rab Rab Rab"),
    operator(level(50), "\\bcount", "♯", "Ba a Z"),
    operator(level(60), "\\dres", "◁", "Pa Rab Rab"),
    operator(level(60), "\\ndres", "⩤", "Pa Rab Rab"),
    operator(level(60), "\\rres", "▷", "Rab Pb Rab"),
    operator(level(60), "\\nrres", "⩥", "Rab Pb Rab"),
    operator(SETS_OF, "\\power", "ℙ", "Pa PPa"),
    operator(SETS_OF, "\\power₁", "ℙ₁", "Pa PPa"),
    operator(SETS_OF, "\\finset", "𝔽", "Pa PPa"),
    operator(SETS_OF, "\\finset₁", "𝔽₁", "Pa PPa"),
    operator(SETS_OF, "\\seq", "seq", "Pa PSa"),
    operator(SETS_OF, "\\seq₁", "seq₁", "Pa PSa"),
    operator(SETS_OF, "\\iseq", "iseq", "Pa PSa"),
    operator(SETS_OF, "\\bag", "bag", "Pa PBa"),
    operator(SETS_OF, "\\id", "id", "Pa Raa"),
    operator(BEFORE, "\\negate", "-", "Z Z"),
    // For fuzz it is a plain function, but then `\# f~x` has no type.
    operator(BEFORE, "\\#", "#", "Pa Z"),
    operator(AFTER, "\\inv", "∼", "Rab Rba"),
    operator(AFTER, "\\plus", "⁺", "Raa Raa"),
    operator(AFTER, "\\star", "⃰", "Raa Raa"),
    name("\\limg", "⦇", "Rab Pa Pb"),
    name("\\bsup", "↗", "Raa Z Raa"),
    name("\\num", "ℤ", "PZ"),
    name("\\nat", "ℕ", "PZ"),
    name("\\nat₁", "ℕ₁", "PZ"),
    name("\\emptyset", "∅", "Pa"),
    name("\\dom", "dom", "Rab Pa"),
    name("\\ran", "ran", "Rab Pb"),
    name("\\bigcup", "⋃", "PPa Pa"),
    name("\\bigcap", "⋂", "PPa Pa"),
    name("\\dcat", "⁀/", "SSa Sa"),
    name("first", "first", "*ab a"),
    name("second", "second", "*ab b"),
    name("succ", "succ", "Z Z"),
    name("min", "min", "PZ Z"),
    name("max", "max", "PZ Z"),
    name("iter", "iter", "Z RRaaRaa"),
    name("head", "head", "Sa a"),
    name("last", "last", "Sa a"),
    name("tail", "tail", "Sa Sa"),
    name("front", "front", "Sa Sa"),
    name("rev", "rev", "Sa Sa"),
    name("squash", "squash", "Sa Sa"),
    name("count", "count", "Ba Ba"),
    name("items", "items", "Sa Ba"),
];

/// The words of the grammar, each as it is shown.
#[rustfmt::skip]
const RESERVED: &[(&str, &str)] = &[
    ("\\forall", "∀"), ("\\exists", "∃"), ("\\exists₁", "∃₁"), ("\\lambda", "λ"), ("\\mu", "μ"), ("\\theta", "θ"),
    ("\\LET", "let"), ("\\IF", "if"), ("\\THEN", "then"), ("\\ELSE", "else"), ("true", "true"), ("false", "false"),
    ("\\lnot", "¬"), ("\\land", "∧"), ("\\lor", "∨"), ("\\implies", "⇒"), ("\\iff", "⇔"), ("\\cross", "×"),
    ("\\pre", "pre"), ("\\semi", "⨟"), ("\\pipe", "⨠"), ("\\hide", "⧹"), ("\\project", "⨡"),
    ("\\langle", "⟨"), ("\\rangle", "⟩"), ("\\lbag", "⟦"), ("\\rbag", "⟧"), ("\\lblot", "⦉"), ("\\rblot", "⦊"),
    ("\\ldata", "⟪"), ("\\rdata", "⟫"), ("\\limg", "⦇"), ("\\rimg", "⦈"), ("\\bsup", "↗"), ("\\esup", "↙"),
    ("\\{", "{"), ("\\}", "}"), ("(", "("), (")", ")"), ("[", "["), ("]", "]"), ("@", "•"), ("|", "|"), (",", ","),
    (";", ";"), (":", ":"), (".", "."), ("/", "/"), (":=", ":="), ("==", "=="), ("::=", "::="), ("\\defs", "≙"),
    ("\\vdash", "⊢"), ("\\vdash?", "⊢?"), ("\\where", "|"), ("\\_", "_"), ("\\inrel", "inrel"),
];

/// Other spellings of one symbol.
#[rustfmt::skip]
const ALIASES: &[(&str, &str)] = &[
    ("\\spot", "@"), ("\\bullet", "@"), ("\\mid", "|"), ("\\empty", "\\emptyset"), ("\\varnothing", "\\emptyset"),
    ("\\le", "\\leq"), ("\\ge", "\\geq"), ("\\ne", "\\neq"), ("\\bmod", "\\mod"), ("\\neg", "\\lnot"),
    ("\\wedge", "\\land"), ("\\vee", "\\lor"), ("\\Rightarrow", "\\implies"), ("\\Leftrightarrow", "\\iff"),
    ("\\times", "\\cross"), ("\\infix", "\\inseq"), ("\\varg", "\\_"), ("..", "\\upto"), ("\\sdef", "\\defs"),
    ("\\zpipe", "\\pipe"), ("\\zhide", "\\hide"), ("\\zproject", "\\project"), ("\\zcmp", "\\semi"),
    ("\\min", "min"), ("\\max", "max"), ("\\lbrace", "\\{"), ("\\rbrace", "\\}"), ("⦁", "@"), ("−", "-"),
];

pub(in crate::z) fn tool(name: &str) -> Option<&'static Tool> {
    TOOLKIT.iter().find(|tool| tool.name == name)
}

pub(super) fn is_reserved(word: &str) -> bool {
    RESERVED.iter().any(|(own, _)| *own == word)
}

fn spellings() -> impl Iterator<Item = (&'static str, &'static str)> {
    RESERVED.iter().copied().chain(TOOLKIT.iter().map(|tool| (tool.name, tool.shown)))
}

/// The one spelling of a symbol that has several.
pub(super) fn canonical(word: &str) -> &str {
    let alias = ALIASES.iter().find(|(own, _)| *own == word).map(|(_, meant)| *meant);
    let typed = || spellings().find(|(_, shown)| *shown == word).map(|(name, _)| name);
    alias.or_else(|| (!word.is_ascii()).then(typed)?).unwrap_or(word)
}

pub(in crate::z) fn shown(word: &str) -> &str {
    spellings().find(|(name, _)| *name == word).map_or(word, |(_, shown)| shown)
}
