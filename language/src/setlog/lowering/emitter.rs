//! Writes untyped formulas as terms of the chosen sorts.

use std::sync::Arc;

use setspec_solver::{Op, Sort, Term, Var};

use super::connectives::{self, all, each_member, join, not};
use crate::expr::is_function;
use crate::setlog::expand::Expansion;
use crate::setlog::types::{Functors, Sorts};
use crate::setlog::untyped::{
    Collection, Formula, Function, Literal, LogTerm, OperandType, Relation, TermForm, Test, ValueKind, VarId,
};

#[derive(Clone, Default)]
struct Variable {
    term: Option<Term>,
    uses: u32,
    is_existential: bool,
}

pub(in crate::setlog) struct Emitter<'e> {
    pub(super) sorts: &'e Sorts,
    pub(super) functors: &'e mut Functors,
    names: &'e [Arc<str>],
    variables: Vec<Variable>,
    /// The last index given to a variable of the current formula. Named variables have 0.
    index: u32,
    /// The existential variables that were left free, where that is asked for and no quantifier stands around them.
    hidden: Option<Vec<Var>>,
    is_in_collection: bool,
    unknowns: usize,
}

fn class(term: &LogTerm) -> usize {
    term.class().get().unwrap_or_default()
}

impl<'e> Emitter<'e> {
    pub fn new(sorts: &'e Sorts, functors: &'e mut Functors, names: &'e [Arc<str>]) -> Self {
        let variables = vec![Variable::default(); names.len()];
        Self { sorts, functors, names, variables, index: 0, hidden: None, is_in_collection: false, unknowns: 0 }
    }

    /// The solver's variable for one that the author sees.
    pub fn named(&mut self, var: VarId) -> Var {
        let named = Var::new(self.names[var.0].clone(), 0, self.sorts.of(var.0).clone());
        self.name(var, &named);
        named
    }

    pub fn name(&mut self, var: VarId, named: &Var) {
        self.variables[var.0].term = Some(Term::var(named));
    }

    /// A term for each conjunct, and the variables that they leave free although they are existential. For a formula
    /// that is never denied.
    pub fn asserted(&mut self, expansion: &Expansion) -> (Vec<Term>, Vec<Var>) {
        self.start(expansion);
        self.hidden = Some(Vec::new());
        self.existential(&expansion.locals);
        let conjuncts = expansion.conjuncts.iter().map(|conjunct| self.formula(conjunct)).collect();
        (conjuncts, self.hidden.take().unwrap_or_default())
    }

    /// Terms whose conjunction is the formula: one for each conjunct if they share no existential variable, else one.
    pub fn closed(&mut self, expansion: &Expansion) -> Vec<Term> {
        self.start(expansion);
        let vars = self.existential(&expansion.locals);
        let conjuncts: Vec<_> = expansion.conjuncts.iter().map(|conjunct| self.formula(conjunct)).collect();
        if vars.iter().any(|var| conjuncts.iter().filter(|conjunct| conjunct.mentions(var)).count() > 1) {
            return vec![connectives::exists(vars, all(conjuncts))];
        }
        conjuncts.into_iter().map(|conjunct| connectives::exists(vars.clone(), conjunct)).collect()
    }

    fn start(&mut self, expansion: &Expansion) {
        self.index = 0;
        for conjunct in &expansion.conjuncts {
            conjunct.visit_variables(&mut |var| self.variables[var.0].uses += 1);
        }
    }

    fn fresh(&mut self, name: impl Into<Arc<str>>, sort: &Sort) -> Var {
        self.index += 1;
        Var::new(name, self.index, sort.clone())
    }

    /// Variables to bind, and the value that they stand for. A pair gets one for each part.
    pub(super) fn bound(&mut self, name: &str, sort: &Sort) -> (Vec<Var>, Term) {
        let Some((first, second)) = sort.parts() else {
            let var = self.fresh(name, sort);
            return (vec![var.clone()], Term::var(&var));
        };
        let vars = vec![self.fresh(name, first), self.fresh(name, second)];
        let pair = Term::new(Op::Pair, vars.iter().map(Term::var));
        (vars, pair)
    }

    fn member(&mut self, var: VarId) -> (Vec<Var>, Term) {
        let (vars, term) = self.bound(&self.names[var.0], self.sorts.of(var.0));
        self.variables[var.0].term = Some(term.clone());
        self.variables[var.0].is_existential = false;
        (vars, term)
    }

    /// Gives the variables that are left for the caller to bind.
    fn existential(&mut self, vars: &[VarId]) -> Vec<Var> {
        let mut bound = Vec::new();
        for var in vars {
            if self.variables[var.0].uses > 0 {
                let own = self.fresh(self.names[var.0].clone(), self.sorts.of(var.0));
                self.variables[var.0].term = Some(Term::var(&own));
                self.variables[var.0].is_existential = true;
                self.hidden.as_mut().unwrap_or(&mut bound).push(own);
            }
        }
        bound
    }

    fn under_binder(&mut self, formula: &Formula) -> Term {
        let hidden = self.hidden.take();
        let term = self.formula(formula);
        self.hidden = hidden;
        term
    }

    fn formula(&mut self, formula: &Formula) -> Term {
        let mut guards = Vec::new();
        let term = match formula {
            Formula::Truth(truth) => Term::truth(*truth),
            Formula::All(parts) | Formula::Any(parts) => {
                join(matches!(formula, Formula::All(_)), parts.iter().map(|part| self.formula(part)))
            }
            Formula::Literal(literal) => {
                let holds = self.relation(literal, &mut guards);
                if literal.positive { holds } else { not(&holds) }
            }
            Formula::Exists(vars, body) => connectives::exists(self.existential(vars), self.formula(body)),
            Formula::Foreach(member, domain, body) => {
                let domain = self.viewed(domain, OperandType::Set(0), &mut guards);
                let (vars, member) = self.member(*member);
                each_member(vars, &member.is_in(&domain), self.under_binder(body))
            }
            Formula::Unknown(what, args) => {
                // Two unknowns with one description are not the same formula.
                self.unknowns += 1;
                let mut inputs = vec![Term::int(self.unknowns)];
                for arg in args {
                    arg.visit_variables(&mut |var| inputs.extend(self.variables[var.0].term.clone()));
                }
                Term::new(Op::Opaque(what.clone(), Sort::Bool), inputs)
            }
        };
        if guards.is_empty() { term } else { all(guards.into_iter().chain([term])) }
    }

    fn relation(&mut self, literal: &Literal, guards: &mut Vec<Term>) -> Term {
        match (&literal.relation, literal.args.as_slice()) {
            (Relation::In, [member, set]) => {
                let (member, bare) = (self.term(member, guards), self.term(set, guards));
                let mut is_set = Vec::new();
                let is_member = member.is_in(&self.view(bare, class(set), OperandType::Set(0), &mut is_set));
                return all(is_set.into_iter().chain([is_member]));
            }
            (Relation::Subset, [set, interval])
                if let (true, TermForm::Apply(Function::Solver(Op::Interval), limits)) =
                    (literal.positive, interval.form()) =>
            {
                return Term::binary(
                    Op::Subset,
                    &self.viewed(set, OperandType::Ints, guards),
                    &self.bounds(limits, guards),
                );
            }
            _ => {}
        }
        let signature = literal.relation.signature();
        let args: Vec<_> =
            signature.of_args(&literal.args).map(|(arg, expected)| self.viewed(arg, expected, guards)).collect();
        let op = match (&literal.relation, args.first().zip(literal.args.first().map(class))) {
            (Relation::Passes(Test::Is(kind)), Some((term, class))) => return self.is_of_kind(term, class, kind),
            (Relation::Passes(Test::SetOf(kind)), Some((set, class))) => {
                return self.has_members_of_kind(set, self.sorts.members(class), kind);
            }
            (Relation::Functional, Some((relation, _))) => return is_function(relation),
            (Relation::Subset, _) => Op::Subset,
            (Relation::Disjoint, _) => Op::Disjoint,
            (Relation::Less, _) => Op::Less,
            (Relation::LessEqual, _) => Op::LessEqual,
            _ => Op::Equal,
        };
        Term::new(op, args)
    }

    /// An interval that only bounds a finite set needs no limit where it has a variable that is used nowhere else.
    fn bounds(&mut self, limits: &[LogTerm], guards: &mut Vec<Term>) -> Term {
        let is_loose = |limit: &LogTerm| {
            let variable = limit.as_var().map(|var| &self.variables[var.0]);
            !self.is_in_collection && variable.is_some_and(|variable| variable.is_existential && variable.uses == 1)
        };
        let (op, kept) = match limits {
            [first, last] if is_loose(first) && is_loose(last) => (Op::Universe(Sort::Int), &[][..]),
            [first, last] if is_loose(first) => (Op::UpTo, std::slice::from_ref(last)),
            [first, last] if is_loose(last) => (Op::From, std::slice::from_ref(first)),
            _ => (Op::Interval, limits),
        };
        Term::new(op, kept.iter().map(|limit| self.viewed(limit, OperandType::Int, guards)))
    }

    fn viewed(&mut self, term: &LogTerm, expected: OperandType, guards: &mut Vec<Term>) -> Term {
        // A result that is already as wanted need not pass through its class's sort.
        if let TermForm::Apply(function, args) = term.form()
            && function.signature().result.test() == expected.test()
            && !matches!(expected, OperandType::Set(_))
        {
            return self.application(function, args, class(term), guards);
        }
        let whole = self.term(term, guards);
        self.view(whole, class(term), expected, guards)
    }

    /// The term at its class's sort. It is well formed where the `guards` hold.
    fn term(&mut self, term: &LogTerm, guards: &mut Vec<Term>) -> Term {
        match term.form() {
            TermForm::Var(var) => self.variables[var.0].term.clone().unwrap_or_else(|| self.member(*var).1),
            TermForm::Int(integer) => self.wrap(class(term), &ValueKind::Int, &[Term::int(integer.clone())]),
            TermForm::Compound(functor, args) => {
                let parts: Vec<_> = args.iter().map(|arg| self.term(arg, guards)).collect();
                self.wrap(class(term), &ValueKind::Compound(functor.clone(), args.len()), &parts)
            }
            TermForm::Apply(function, args) => {
                let result = self.application(function, args, class(term), guards);
                self.embed(result, class(term), function.signature().result)
            }
            TermForm::Collect(collection) => {
                let set = self.collection(collection, guards);
                self.wrap(class(term), &ValueKind::Set, &[set])
            }
        }
    }

    fn application(&mut self, function: &Function, args: &[LogTerm], class: usize, guards: &mut Vec<Term>) -> Term {
        let args: Vec<_> =
            function.signature().of_args(args).map(|(arg, expected)| self.viewed(arg, expected, guards)).collect();
        match (function, args.as_slice()) {
            (Function::Solver(Op::Listed), []) => Term::empty_set(self.sorts.of(self.sorts.members(class)).clone()),
            (Function::Solver(Op::Union), [only]) => only.clone(),
            (Function::Solver(op), _) => Term::new(op.clone(), args),
            (Function::Floor, [dividend, divisor]) => floor(dividend, divisor),
            (Function::Smaller, [left, right]) => choice(Term::binary(Op::LessEqual, left, right), left, right),
            _ => Term::unary(Op::SumOver, &Term::new(Op::Identity, args)),
        }
    }

    fn collection(&mut self, collection: &Collection, guards: &mut Vec<Term>) -> Term {
        let domain = self.viewed(&collection.domain, OperandType::Set(0), guards);
        let (vars, element) = self.member(collection.element);
        let results = (collection.result != collection.element).then(|| self.member(collection.result).0);
        let was_in_collection = std::mem::replace(&mut self.is_in_collection, true);
        let condition = all([element.is_in(&domain), self.under_binder(&collection.condition)]);
        self.is_in_collection = was_in_collection;
        match results {
            Some(results) => Term::unary(Op::Comprehension(results.into()), &connectives::exists(vars, condition)),
            None => Term::unary(Op::Comprehension(vars.into()), &condition),
        }
    }
}

fn choice(condition: Term, then: &Term, otherwise: &Term) -> Term {
    Term::new(Op::If, [condition, then.clone(), otherwise.clone()])
}

/// The solver rounds towards zero, which is one too high where the remainder and the divisor differ in sign.
fn floor(dividend: &Term, divisor: &Term) -> Term {
    let (zero, quotient) = (Term::int(0), Term::binary(Op::Divide, dividend, divisor));
    let multiple = Term::binary(Op::Multiply, divisor, &quotient);
    let less = |left: &Term, right: &Term| Term::binary(Op::Less, left, right);
    let is_too_high = match divisor.as_constant().and_then(|divisor| divisor.as_int()) {
        Some(divisor) if !divisor.is_negative() => less(dividend, &multiple),
        _ => choice(less(divisor, &zero), &less(&multiple, dividend), &less(dividend, &multiple)),
    };
    choice(is_too_high, &Term::binary(Op::Subtract, &quotient, &Term::int(1)), &quotient)
}
