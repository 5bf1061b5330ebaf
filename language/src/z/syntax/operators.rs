//! Which words are operators: those of the toolkit, and those that a document declares.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::lexer::{Class, Token};
use super::symbols::{ARROW, Fixity, RELATION, Role, tool};

#[derive(Default)]
pub(in crate::z) struct Operators {
    declared: FxHashMap<Arc<str>, Fixity>,
    ignored: FxHashSet<Arc<str>>,
}

impl Operators {
    /// A directive of fuzz or Z/EVES. `None` where it declares an operator, but not how it binds.
    pub(super) fn direct(&mut self, kind: &str, mut words: Vec<Token>) -> Option<()> {
        let fixity = match kind {
            "inrel" => RELATION,
            "ingen" => ARROW,
            "prerel" => Fixity::Prefix(Role::Relation),
            "pregen" => Fixity::Prefix(Role::Generic),
            "postop" => Fixity::Postfix(Role::Function),
            "ignore" => {
                self.ignored.extend(words.into_iter().map(|word| word.text));
                return Some(());
            }
            _ if let Some(level) = kind.strip_prefix("inop") => {
                let level: u16 = if level.is_empty() { words.pop()?.text.parse() } else { level.parse() }.ok()?;
                Fixity::Infix(Role::Function, (1..=6).contains(&level).then(|| 10 * level)?, false)
            }
            _ => return Some(()),
        };
        self.declared.extend(words.into_iter().map(|word| (word.text, fixity)));
        Some(())
    }

    /// ISO Z groups two operators of the toolkit in its own way.
    pub(super) fn follow_iso(&mut self) {
        self.declared.extend(["\\dres", "\\ndres"].map(|name| (name.into(), Fixity::Infix(Role::Function, 61, true))));
    }

    /// A template of ISO Z, such as `\function 30 \leftassoc (\_ op \_)`. `None` unless it has one word.
    pub(super) fn declare_template(&mut self, role: Role, tokens: &[Token]) -> Option<()> {
        const TIGHTEST: u16 = 800;
        let words: Vec<&str> = tokens.iter().map(|token| &*token.text).collect();
        let (word, fixity) = match (role, words.as_slice()) {
            (Role::Relation, ["(", "\\_", word, "\\_", ")"]) => (word, RELATION),
            (_, [level, side @ ("\\leftassoc" | "\\rightassoc"), "(", "\\_", word, "\\_", ")"]) => {
                (word, Fixity::Infix(role, level.parse().ok().filter(|own| *own <= TIGHTEST)?, *side == "\\rightassoc"))
            }
            (_, ["(", word, "\\_", ")"]) => (word, Fixity::Prefix(role)),
            (_, ["(", "\\_", word, ")"]) => (word, Fixity::Postfix(role)),
            _ => return None,
        };
        self.declared.insert((*word).into(), fixity);
        Some(())
    }

    fn fixity(&self, word: &str) -> Option<Fixity> {
        self.declared.get(word).copied().or_else(|| tool(word)?.fixity)
    }

    /// Marks the operators, and takes apart each run of signs that is not one.
    pub(super) fn classify(&self, tokens: &[Token]) -> Vec<Token> {
        let mut result = Vec::new();
        for token in tokens.iter().filter(|token| !self.ignored.contains(&token.text)) {
            if token.class != Class::Signs || self.fixity(&token.text).is_some() {
                result.push(token.clone());
                continue;
            }
            let (mut rest, mut start) = (&*token.text, token.span.start as usize);
            while !rest.is_empty() {
                let length = if rest.starts_with("==") || rest.starts_with("..") { 2 } else { 1 };
                result.push(Token::new(Class::Signs, &rest[..length], start..start + length));
                (rest, start) = (&rest[length..], start + length);
            }
        }
        for position in 0..result.len() {
            let is_underlined = position > 0 && result[position - 1].is("\\inrel");
            let token = &mut result[position];
            if matches!(token.class, Class::Name | Class::Signs) {
                let fixity = if is_underlined { Some(RELATION) } else { self.fixity(&token.text) };
                token.class = fixity.map_or(Class::Name, Class::Operator);
            }
        }
        result.retain(|token| !token.is("\\inrel"));
        result
    }
}
