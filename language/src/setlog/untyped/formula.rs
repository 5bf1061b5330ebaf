//! Formulas in negation normal form. The constructors settle whatever the form of the terms decides.

use super::signature::{Functor, Relation, Test};
use super::term::{Formula, Literal, LogTerm, TermForm, VarId};

impl Formula {
    pub fn all(conjuncts: impl IntoIterator<Item = Self>) -> Self {
        Self::join(true, conjuncts)
    }

    pub fn any(disjuncts: impl IntoIterator<Item = Self>) -> Self {
        Self::join(false, disjuncts)
    }

    pub fn join(is_conjunction: bool, parts: impl IntoIterator<Item = Self>) -> Self {
        let mut joined = Vec::new();
        for part in parts {
            match part {
                Self::Truth(truth) if truth == is_conjunction => {}
                Self::Truth(_) => return part,
                Self::All(inner) if is_conjunction => joined.extend(inner),
                Self::Any(inner) if !is_conjunction => joined.extend(inner),
                _ => joined.push(part),
            }
        }
        match joined.len() {
            0 | 1 => joined.pop().unwrap_or(Self::Truth(is_conjunction)),
            _ if is_conjunction => Self::All(joined),
            _ => Self::Any(joined),
        }
    }

    pub fn exists(vars: Vec<VarId>, body: Self) -> Self {
        if vars.is_empty() || matches!(body, Self::Truth(_)) { body } else { Self::Exists(vars, Box::new(body)) }
    }

    pub fn equal(positive: bool, left: &LogTerm, right: &LogTerm) -> Self {
        Self::literal(Relation::Equal, positive, [left.clone(), right.clone()])
    }

    pub fn test(positive: bool, term: &LogTerm, test: Test) -> Self {
        Self::literal(Relation::Passes(test), positive, [term.clone()])
    }

    pub fn literal(relation: Relation, positive: bool, args: impl Into<Vec<LogTerm>>) -> Self {
        let literal = Literal { relation, positive, args: args.into() };
        match literal.settled() {
            None => Self::Literal(literal),
            Some(settled) if positive => settled,
            // `{1/R} neq a` holds whatever the set is, but only if it is one.
            Some(settled) => Self::all(literal.args.iter().map(Self::well_formed).chain([settled])),
        }
    }

    fn well_formed(term: &LogTerm) -> Self {
        let args = if term.is_structure() { &[] } else { term.form().args() };
        let needs = match term.form() {
            TermForm::Apply(function, _) => function.signature().needs(args).collect(),
            _ => Vec::new(),
        };
        let tests = needs.into_iter().filter(|(arg, test)| arg.passes(test) != Some(true));
        Self::all(tests.map(|(arg, test)| Self::test(true, arg, test)).chain(args.iter().map(Self::well_formed)))
    }

    pub fn is_false(&self) -> bool {
        matches!(self, Self::Truth(false))
    }

    pub fn into_conjuncts(self) -> Vec<Self> {
        if let Self::All(conjuncts) = self { conjuncts } else { vec![self] }
    }

    pub fn parts(&self) -> &[Self] {
        match self {
            Self::All(parts) | Self::Any(parts) => parts,
            Self::Exists(_, body) | Self::Foreach(_, _, body) => std::slice::from_ref(body),
            _ => &[],
        }
    }

    /// Those at its top, not those of its parts.
    pub fn terms(&self) -> &[LogTerm] {
        match self {
            Self::Literal(Literal { args, .. }) | Self::Unknown(_, args) => args,
            Self::Foreach(_, domain, _) => std::slice::from_ref(domain),
            _ => &[],
        }
    }

    pub fn size(&self) -> u32 {
        self.terms().iter().map(LogTerm::size).chain(self.parts().iter().map(Self::size)).fold(1, u32::saturating_add)
    }

    /// Whether this or one of its parts, at any depth, is as wanted.
    pub fn has_part(&self, is_wanted: &impl Fn(&Self) -> bool) -> bool {
        is_wanted(self) || self.parts().iter().any(|part| part.has_part(is_wanted))
    }

    /// Visits every occurrence of a variable, bound ones too.
    pub fn visit_variables(&self, visit: &mut impl FnMut(VarId)) {
        self.terms().iter().for_each(|term| term.visit_variables(visit));
        self.parts().iter().for_each(|part| part.visit_variables(visit));
    }
}

impl Literal {
    fn settled(&self) -> Option<Formula> {
        let holds_if = |truth: bool| Some(Formula::Truth(truth == self.positive));
        if self.args.iter().any(LogTerm::is_ill_formed) {
            return Some(Formula::Truth(false));
        }
        if self.relation.signature().needs(&self.args).any(|(arg, test)| arg.passes(&test) == Some(false)) {
            return Some(Formula::Truth(self.relation == Relation::In && !self.positive));
        }
        match (&self.relation, self.args.as_slice()) {
            (Relation::Equal, [left, right]) => match (left.form(), right.form()) {
                (TermForm::Var(left), TermForm::Var(right)) if left == right => holds_if(true),
                (TermForm::Int(left), TermForm::Int(right)) => holds_if(left == right),
                (TermForm::Compound(own, left), TermForm::Compound(other, right)) => {
                    let Some(equations) = matching_parts((own, left), (other, right)) else { return holds_if(false) };
                    let parts = equations.iter().map(|(left, right)| Formula::equal(self.positive, left, right));
                    Some(Formula::join(self.positive, parts))
                }
                _ if left.kind()? != right.kind()? => holds_if(false),
                _ => None,
            },
            (Relation::Less, [left, right]) => holds_if(left.as_int()? < right.as_int()?),
            (Relation::LessEqual, [left, right]) => holds_if(left.as_int()? <= right.as_int()?),
            (Relation::Passes(test), [term]) => {
                // A function may yet be ill formed, which would make a true test false.
                let passes = term.passes(test).filter(|passes| *passes != self.positive || term.is_structure())?;
                holds_if(passes)
            }
            _ => None,
        }
    }
}

type Compound<'t> = (&'t Functor, &'t Vec<LogTerm>);

/// The parts that must be equal for two compound terms to be; `None` where they cannot be.
fn matching_parts(left: Compound, right: Compound) -> Option<Vec<(LogTerm, LogTerm)>> {
    let zipped = |left: &[LogTerm], right: &[LogTerm]| left.iter().cloned().zip(right.iter().cloned()).collect();
    match (left.0, right.0) {
        (Functor::OpenList, Functor::OpenList) if left.1.len() > right.1.len() => matching_parts(right, left),
        (Functor::List, Functor::OpenList) => matching_parts(right, left),
        (Functor::OpenList, Functor::List | Functor::OpenList) => {
            let (tail, items) = left.1.split_last()?;
            let (others, rest) = right.1.split_at_checked(items.len())?;
            let mut equations: Vec<_> = zipped(items, others);
            equations.push((tail.clone(), LogTerm::compound(right.0.clone(), rest.to_vec())));
            Some(equations)
        }
        _ => (left.0 == right.0 && left.1.len() == right.1.len()).then(|| zipped(left.1, right.1)),
    }
}
