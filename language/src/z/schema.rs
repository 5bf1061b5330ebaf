//! A schema in normal form: typed components, and one predicate that also says which sets they are declared in.

use std::sync::Arc;

use setspec_logic::{Op, Term, Var};

use super::text::Text;
use super::witnesses::some;
use crate::types::Ty;
use crate::{Expr, Name, Span, SymbolId, Variable};

#[derive(Clone)]
pub(super) struct Component {
    /// With its strokes.
    pub name: Name,
    pub ty: Ty,
    /// Its index is the number of scopes around the schema, so that no name of an outer scope is captured.
    pub var: Var,
    pub symbol: Option<SymbolId>,
}

#[derive(Clone)]
pub(super) struct Conjunct {
    pub expr: Expr,
    pub text: Text,
    /// Whether it is the set that a component is declared in.
    pub is_declaration: bool,
    /// Whether all its conditions are those of named schemas, which have results of their own.
    pub is_inherited: bool,
}

#[derive(Clone, Default)]
pub(super) struct Schema {
    pub components: Vec<Component>,
    /// Read left to right.
    pub conjuncts: Vec<Conjunct>,
    /// The named schemas inside it, at any depth, as positions in the theory.
    pub made_of: Vec<usize>,
    /// Those of them that stand with a prime.
    pub primed: Vec<usize>,
}

impl Component {
    pub fn variable(&self) -> Variable {
        Variable { name: self.name.clone(), var: self.var.clone() }
    }

    pub fn term(&self) -> Term {
        Term::var(&self.var)
    }

    pub fn has_stroke(&self, stroke: char) -> bool {
        self.name.text.ends_with(stroke)
    }
}

impl Conjunct {
    pub fn new(expr: Expr, text: Text) -> Self {
        Self { expr, text, is_declaration: false, is_inherited: false }
    }

    /// One that is made of these schemas' predicates alone.
    pub fn of_parts<'s>(expr: Expr, text: Text, parts: impl IntoIterator<Item = &'s Schema>) -> Self {
        let is_inherited =
            parts.into_iter().flat_map(|own| &own.conjuncts).all(|own| own.is_inherited || !own.expr.is_partial());
        Self { is_inherited, ..Self::new(expr, text) }
    }

    pub fn term(&self) -> &Term {
        self.expr.term()
    }
}

pub(super) fn conjunction(parts: Vec<Expr>, span: Span) -> Expr {
    match <[Expr; 1]>::try_from(parts) {
        Ok([only]) => only,
        Err(parts) if parts.is_empty() => Expr::leaf(Term::truth(true), span),
        Err(parts) => Expr::new(Op::And, parts, span),
    }
}

pub(super) fn bound(binder: fn(Arc<[Var]>) -> Op, vars: Vec<Var>, body: Expr, span: Span) -> Expr {
    if vars.is_empty() { body } else { Expr::new(binder(vars.into()), [body], span) }
}

impl Schema {
    pub fn component(&self, name: &str) -> Option<&Component> {
        self.components.iter().find(|own| *own.name.text == *name)
    }

    pub fn vars(&self) -> Vec<Var> {
        self.components.iter().map(|own| own.var.clone()).collect()
    }

    pub fn exprs(&self) -> Vec<Expr> {
        self.conjuncts.iter().map(|own| own.expr.clone()).collect()
    }

    pub fn predicate(&self, span: Span) -> Expr {
        conjunction(self.exprs(), span)
    }

    pub fn text(&self) -> Text {
        match self.conjuncts.as_slice() {
            [] => "true".into(),
            [only] => only.text.clone(),
            all => Text::separated(all.iter().map(|own| own.text.as_conjunct()), "\\land"),
        }
    }

    pub fn says(&self, term: &Term) -> bool {
        self.conjuncts.iter().any(|own| own.term() == term)
    }

    pub fn add(&mut self, conjunct: Conjunct) {
        if !self.says(conjunct.term()) {
            self.conjuncts.push(conjunct);
        }
    }

    /// Notes that the named schemas inside the other are inside this one.
    pub fn draw_on(&mut self, other: &Self) {
        for (own, more) in [(&mut self.made_of, &other.made_of), (&mut self.primed, &other.primed)] {
            own.extend(more);
            own.sort_unstable();
            own.dedup();
        }
    }

    /// Gives each component another name, all at once, and this index. Two may then have one name.
    pub fn renamed(&self, index: u32, new_name: impl Fn(&str) -> String) -> Self {
        let moved = |own: &Component| {
            let name = Name::new(new_name(&own.name.text), own.name.span);
            Component { var: Var::new(name.text.clone(), index, own.var.sort().clone()), name, ..own.clone() }
        };
        let components: Vec<_> = self.components.iter().map(moved).collect();
        let changes: Vec<_> = self.components.iter().zip(&components).filter(|(old, new)| old.var != new.var).collect();
        let replacements: Vec<_> = changes.iter().map(|(old, new)| (old.var.clone(), new.term())).collect();
        let names: Vec<_> = changes.iter().filter(|(old, new)| old.name.text != new.name.text).collect();
        let conjunct = |own: &Conjunct| {
            let new_word =
                |word: &str| Some((*names.iter().find(|(old, _)| *old.name.text == *word)?.1.name.text).into());
            let mut text = if names.is_empty() { own.text.clone() } else { own.text.replaced(new_word) };
            // A theta, or a schema as a predicate, mentions components without naming them.
            let unnamed =
                names.iter().filter(|(old, _)| !own.text.has(&old.name.text) && own.term().mentions(&old.var));
            if own.text.is_whole() && unnamed.clone().next().is_some() {
                let pairs = names.iter().filter(|(old, _)| own.term().mentions(&old.var));
                let pairs = pairs.map(|(old, new)| Text::row([&*new.name.text, "/", &*old.name.text].map(Text::from)));
                text = Text::row([own.text.bracketed(), "[".into(), Text::separated(pairs, ","), "]".into()]);
            }
            Conjunct { expr: own.expr.substitute(&replacements), text, ..*own }
        };
        let conjuncts = self.conjuncts.iter().map(conjunct).collect();
        Self { components, conjuncts, made_of: self.made_of.clone(), primed: self.primed.clone() }
    }

    /// What does not concern the hidden components stays outside the quantifier, unless it may rely on something inside
    /// for being well defined.
    pub fn hiding(mut self, is_hidden: impl Fn(&Component) -> bool, span: Span) -> Self {
        let mut inside = Self::default();
        (inside.components, self.components) = self.components.into_iter().partition(is_hidden);
        let mut constrained = Vec::new();
        for conjunct in std::mem::take(&mut self.conjuncts) {
            let vars = conjunct.term().free_variables();
            let may_rely = conjunct.expr.is_partial() && vars.iter().any(|var| constrained.contains(var));
            if may_rely || inside.components.iter().any(|own| vars.contains(&own.var)) {
                constrained.extend(vars);
                inside.conjuncts.push(conjunct);
            } else {
                self.conjuncts.push(conjunct);
            }
        }
        if !inside.conjuncts.is_empty() {
            let text = Text::row(["\\exists".into(), inside.names(), "@".into(), inside.text()]);
            self.conjuncts.push(Conjunct::of_parts(some(inside.vars(), inside.predicate(span), span), text, [&inside]));
        }
        self
    }

    pub fn names(&self) -> Text {
        Text::separated(self.components.iter().map(|own| Text::from(&*own.name.text)), ",")
    }
}
