//! One problem's script: its logic, options, declarations and assertions.

use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::FxHashMap;
use setspec_logic::{Op, Sort, Term, Var};
use setspec_solver::Problem;

use super::forms::with_definitions_written_in;
use super::{Written, call};

/// Rewriting repeats terms, so a script may grow much faster than its problem.
const MOST_BYTES: usize = 256 << 20;

/// What a script uses, for the narrowest logic that fits.
#[derive(Default)]
pub(super) struct Uses {
    pub integers: bool,
    pub products: bool,
    pub sets: bool,
    pub datatypes: bool,
    pub given_types: bool,
    pub quantifiers: bool,
    pub lambdas: bool,
    /// Whether a set is counted whose members come from a type with only so many values.
    pub counts_of_finite_types: bool,
}

#[derive(Default)]
pub(super) struct Writer {
    pub uses: Uses,
    declarations: Vec<String>,
    /// What the constants that stand for terms satisfy.
    pub axioms: Vec<String>,
    pub constants: IndexMap<Term, String>,
    /// Innermost last.
    pub bound: Vec<(Var, String)>,
    /// Each declared sort's symbol, and those of its constructors.
    sorts: FxHashMap<Sort, (String, Vec<String>)>,
    /// The finite set of each given type's members, where the formula speaks of them all.
    pub carriers: FxHashMap<Arc<str>, String>,
    symbols: u32,
    bytes: usize,
}

/// Everything before `check-sat`, or what cvc5's theory lacks.
pub fn script(problem: &Problem) -> Written {
    let mut writer = Writer::default();
    let assertions = with_definitions_written_in(&problem.assertions);
    let assertions = assertions.iter().map(|assertion| writer.term(assertion)).collect::<Result<Vec<_>, _>>()?;
    writer.confine_to_carriers()?;
    let mut lines = vec![format!("(set-logic {})", writer.uses.logic())];
    if writer.uses.quantifiers {
        // Without it cvc5 finds no model of a formula that speaks of every integer in a range.
        lines.push("(set-option :fmf-bound true)".to_owned());
    }
    if writer.uses.counts_of_finite_types {
        lines.push("(set-option :sets-exp true)".to_owned());
    }
    lines.append(&mut writer.declarations);
    lines.extend(writer.axioms.iter().chain(&assertions).map(|assertion| call("assert", [assertion])));
    Ok(lines.join("\n"))
}

/// Printable ASCII, whatever the text holds, so that it can end neither the string nor a comment.
pub fn string_literal(text: &str) -> String {
    let escape = |character: char| match character {
        '"' => "\"\"".to_owned(),
        ' '..='~' if character != '\\' => character.to_string(),
        _ => character.escape_unicode().to_string(),
    };
    format!("\"{}\"", text.chars().map(escape).collect::<String>())
}

impl Uses {
    fn logic(&self) -> String {
        let parts = [
            (self.lambdas, "HO_"),
            (!self.lambdas && !self.quantifiers, "QF_"),
            (self.lambdas || self.given_types || !(self.datatypes || self.integers || self.sets), "UF"),
            (self.datatypes, "DT"),
            // cvc5 bounds quantifiers by integers.
            (self.integers || self.quantifiers, if self.products { "NIA" } else { "LIA" }),
            (self.sets, "FS"),
        ];
        parts.into_iter().filter(|(is_used, _)| *is_used).map(|(_, part)| part).collect()
    }
}

impl Writer {
    /// A new symbol that looks like the name. Its number keeps it apart from every other, and from SMT-LIB's own.
    pub fn symbol(&mut self, name: &str) -> String {
        let plain = name.replace('\'', "_next").replace(|c: char| !c.is_ascii_alphanumeric(), "_");
        self.symbols += 1;
        format!("{}{plain}!{}", if plain.starts_with(char::is_alphabetic) { "" } else { "v" }, self.symbols)
    }

    /// A variable that no other has the name of.
    pub fn fresh(&mut self, sort: &Sort) -> Var {
        self.symbols += 1;
        Var::new("@e", self.symbols, sort.clone())
    }

    pub fn spend(&mut self, text: String) -> Written {
        self.bytes += text.len();
        if self.bytes > MOST_BYTES { Err("a formula of this size".to_owned()) } else { Ok(text) }
    }

    /// Declares a constant that stands for the term from now on.
    pub fn declare(&mut self, name: &str, term: &Term) -> Written {
        let (symbol, sort) = (self.symbol(name), self.sort(term.sort())?);
        self.declarations.push(format!("(declare-const {symbol} {sort})"));
        self.constants.insert(term.clone(), symbol.clone());
        Ok(symbol)
    }

    pub fn sort(&mut self, sort: &Sort) -> Written {
        Ok(match sort {
            Sort::Bool => "Bool".to_owned(),
            Sort::Int => {
                self.uses.integers = true;
                "Int".to_owned()
            }
            Sort::Set(element) => {
                self.uses.sets = true;
                call("Set", [self.sort(element)?])
            }
            Sort::Pair(parts) => {
                self.uses.datatypes = true;
                call("Tuple", [self.sort(&parts.0)?, self.sort(&parts.1)?])
            }
            Sort::Given(_) | Sort::Data(_) => self.declared_sort(sort)?.0.clone(),
            _ => return Err("values that may be sets of their own kind".to_owned()),
        })
    }

    /// The symbol of a constructor. Its payload's selector is that with `.value` after it.
    pub fn constructor(&mut self, sort: &Sort, tag: u32) -> Written {
        self.sort(sort)?;
        self.declared_sort(sort)?.1.get(tag as usize).cloned().ok_or_else(|| "an unknown constructor".to_owned())
    }

    fn declared_sort(&mut self, sort: &Sort) -> Result<&(String, Vec<String>), String> {
        if !self.sorts.contains_key(sort) {
            let symbol = self.symbol(&format!("{sort:?}"));
            let (mut symbols, mut cases) = (Vec::new(), Vec::new());
            for constructor in sort.constructors() {
                let own = self.symbol(&constructor.name);
                let payload = constructor.payload.as_ref().map(|payload| self.sort(payload)).transpose()?;
                cases.push(call(&own, payload.map(|payload| format!("({own}.value {payload})"))));
                symbols.push(own);
            }
            self.uses.given_types |= cases.is_empty();
            self.uses.datatypes |= !cases.is_empty();
            self.declarations.push(match cases.is_empty() {
                true => format!("(declare-sort {symbol} 0)"),
                false => format!("(declare-datatype {symbol} ({}))", cases.join(" ")),
            });
            self.sorts.insert(sort.clone(), (symbol, symbols));
        }
        Ok(&self.sorts[sort])
    }

    /// A given type is finite and an SMT-LIB sort need not be, so its members are a set within the sort.
    pub fn carrier(&mut self, name: &Arc<str>) -> Written {
        if !self.carriers.contains_key(name) {
            let carrier = Var::new(format!("all {name}"), 0, Sort::set(Sort::Given(name.clone())));
            let symbol = self.term(&Term::var(&carrier))?;
            let empty = self.term(&Term::empty_set(Sort::Given(name.clone())))?;
            self.axioms.push(format!("(not (= {symbol} {empty}))"));
            self.carriers.insert(name.clone(), symbol);
        }
        Ok(self.carriers[name].clone())
    }

    fn confine_to_carriers(&mut self) -> Result<(), String> {
        if !self.carriers.is_empty() {
            for term in
                self.constants.keys().filter(|term| matches!(term.op(), Op::Var(_))).cloned().collect::<Vec<_>>()
            {
                let confined = self.confined(&term)?;
                self.axioms.extend(confined);
            }
        }
        Ok(())
    }

    /// That each value of a given type inside the term is one of that type's members, if there can be any.
    pub fn confined(&mut self, term: &Term) -> Result<Option<String>, String> {
        let mut parts = Vec::new();
        match term.sort() {
            Sort::Given(name) => parts.push(call("set.member", [self.term(term)?, self.carrier(name)?])),
            Sort::Set(element) if let Sort::Given(name) = &**element => {
                parts.push(call("set.subset", [self.term(term)?, self.carrier(name)?]));
            }
            Sort::Set(element) if element.involves_given() => {
                let member = self.fresh(element);
                let test = self.lambda(&member, |this| Ok(this.confined(&Term::var(&member))?.unwrap_or_default()))?;
                parts.push(call("set.all", [test, self.term(term)?]));
            }
            Sort::Pair(_) => {
                for op in [Op::First, Op::Second] {
                    parts.extend(self.confined(&Term::unary(op, term))?);
                }
            }
            sort => {
                for (tag, _) in (0..)
                    .zip(sort.constructors())
                    .filter(|(_, own)| own.payload.as_ref().is_some_and(Sort::involves_given))
                {
                    let is_made_so = self.term(&Term::unary(Op::Is(tag), term))?;
                    let payload = self.confined(&Term::unary(Op::Payload(tag), term))?;
                    parts.extend(payload.map(|payload| call("=>", [is_made_so, payload])));
                }
            }
        }
        Ok((!parts.is_empty()).then(|| super::chain("and", "true", parts)))
    }
}
