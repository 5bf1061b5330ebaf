//! Reads a formula that an author types into the simulator, over the names of a machine that has been read.

use std::sync::Arc;

use setspec_logic::record::field_names;
use setspec_logic::{Integer, Sort, Term, Value};

use super::{Checker, Fault, Meaning, Typed};
use crate::reader::TypedIn;
use crate::types::Ty;
use crate::z::syntax::lexer::tokens;
use crate::z::syntax::{Document, parse_formula};
use crate::{Diagnostic, Expr, Machine, Name, Span};

pub(in crate::z) fn typed_in(machine: Option<&Machine>, text: &str, expected: &Sort) -> TypedIn {
    let (node, document) = (parse_formula(text)?, Document::default());
    let (mut checker, words) =
        (Checker::new(&document), Vec::from_iter(tokens(text, 0..text.len()).into_iter().map(|own| own.text)));
    checker.know_sort(expected, &words);
    if let Some(machine) = machine {
        let members = machine.constants.iter().chain(machine.variables.iter().map(|own| &own.before));
        members.clone().for_each(|own| checker.know(&own.name.text, own.term()));
        let parameters = machine.operations.iter().flat_map(|own| &own.parameters);
        members.chain(parameters).for_each(|own| checker.know_sort(own.var.sort(), &words));
    }
    checker.place.paragraph = 1;
    let read = checker.twice(
        |_| {},
        |this| {
            // The variables of the machine have the index 1.
            this.level = 2;
            if *expected == Sort::Bool {
                return this.predicate(&node);
            }
            let value = this.expression(&node)?;
            this.expect(&value.ty, &Ty::Known(expected.clone()), node.span).map(|()| value.expr)
        },
    );
    read.map_err(|fault| match fault {
        Fault::Error(error) => error,
        Fault::Inherited(name) => Diagnostic::error(node.span, "Unknown name", format!("`{name}` has errors.")).into(),
    })
}

impl Checker<'_> {
    fn know(&mut self, name: &str, term: Term) {
        let value = Typed::new(Ty::Known(term.sort().clone()), Expr::leaf(term, Span::default()));
        self.know_as(name, Meaning::Value(value));
    }

    fn know_as(&mut self, name: &str, meaning: Meaning<'static>) {
        if !self.globals.contains_key(name) {
            self.define(&Name::new(name, Span::default()), meaning);
        }
    }

    /// The sets inside the sort, their constructors, and those members of given sets that the text names, as `CAR1`.
    fn know_sort(&mut self, sort: &Sort, words: &[Arc<str>]) {
        match sort {
            Sort::Set(element) => self.know_sort(element, words),
            Sort::Pair(parts) if field_names(sort).is_some() => self.know_sort(&parts.0, words),
            Sort::Pair(parts) => [&parts.0, &parts.1].into_iter().for_each(|part| self.know_sort(part, words)),
            Sort::Given(set) => {
                self.know(set, Term::universe(sort));
                for word in words {
                    let number = word.strip_prefix(&**set).and_then(|digits| Integer::parse(digits, 10));
                    if let Some(number) = number.filter(Integer::is_positive) {
                        self.know(word, Term::constant(Value::Int(number), sort.clone()));
                    }
                }
            }
            Sort::Data(data) => {
                self.know(&data.name, Term::universe(sort));
                for (constructor, tag) in data.constructors.iter().zip(0..) {
                    let Some(payload) = &constructor.payload else {
                        self.know(&constructor.name, Term::constant(Value::Data(tag, None), sort.clone()));
                        continue;
                    };
                    let all = Expr::leaf(Term::universe(payload), Span::default());
                    let domain = Typed::new(Ty::Known(all.sort().clone()), all).into();
                    self.know_as(&constructor.name, Meaning::Constructor { data: sort.clone(), tag, domain });
                    self.know_sort(payload, words);
                }
            }
            _ => {}
        }
    }
}
