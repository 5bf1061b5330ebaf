//! Records: their declarations, values, fields and changed copies.

use std::borrow::Cow;

use setspec_logic::record::{field_names, fields, named_record_sort, record, record_name, records};
use setspec_logic::{Sort, Term, Var};

use super::Checker;
use super::draft::{Construct, Draft};
use super::frame::Unchecked;
use super::known::{Meaning, Sight};
use crate::sets::syntax::tree::{Declaration, Form, Item, Node, Pattern};
use crate::types::{Ty, View, fits};
use crate::{Diagnostic, Expr, Span, Symbol, SymbolKind, limits};

impl Checker<'_> {
    pub(super) fn record(&mut self, item: &Item, declarations: &[Declaration]) -> Result<Meaning, Unchecked> {
        self.frame.allowed = (Sight::Constants, "a record");
        let (mut names, mut symbols, mut drafts) = (Vec::<(Cow<str>, Span)>::new(), Vec::new(), Vec::new());
        for declaration in declarations {
            let set = self.infer(&declaration.set);
            self.element(&set, "a field");
            for pattern in declaration.patterns.iter().take(limits::TYPE_SIZE.saturating_sub(names.len())) {
                let name = match pattern {
                    Pattern::Name(name) => *name,
                    Pattern::Tuple(_, span) => {
                        self.fail(Diagnostic::error(
                            *span,
                            "Not a field",
                            "A field has one name, and its value may be a tuple.",
                        ));
                        continue;
                    }
                };
                if let Some((_, twin)) = names.iter().find(|(own, _)| *own == self.key(name)) {
                    self.fail(self.declared_twice(name, *twin));
                }
                let (span, parent, declared_in) = (name.to(set.span), self.frame.symbol, Some(set.span));
                let field =
                    Symbol { span, parent, declared_in, ..Symbol::new(self.key(name), SymbolKind::Field, name) };
                symbols.push((self.index.declare(field), drafts.len()));
                names.push((self.key(name), name));
            }
            drafts.push(set);
        }
        self.settle()?;
        let written = self.ranges(drafts)?;
        let sets: Vec<_> = symbols.iter().map(|(_, position)| written[*position].term().clone()).collect();
        let sorts = names.iter().zip(&sets).map(|((name, _), set)| (&**name, set.element_sort().clone()));
        let sort = named_record_sort(&self.key(item.name), sorts.collect());
        let sort =
            sort.filter(|sort| fits(sort, &mut { limits::TYPE_SIZE })).ok_or_else(|| self.too_large(item.name))?;
        for ((symbol, _), set) in symbols.iter().zip(&sets) {
            self.index.symbol_mut(*symbol).sort = Some(set.element_sort().clone());
        }
        self.fields.insert(sort.clone(), symbols.into_iter().map(|(symbol, _)| symbol).collect());
        Ok(Meaning::Record(Expr::derived(records(sets, &sort), written, Vec::new(), item.name)))
    }

    /// `Account(owner: p, balance: 0)`
    pub(super) fn record_value(&mut self, sort: &Sort, args: &[Node], span: Span) -> Draft {
        let (positions, values) = self.labelled(Some(sort), args);
        let names = field_names(sort).unwrap_or_default();
        let missing = names.iter().enumerate().filter(|(position, _)| !positions.contains(position));
        let missing: Vec<_> = missing.map(|(_, name)| format!("`{name}`")).collect();
        if !missing.is_empty() && positions.len() == args.len() {
            self.fail(Diagnostic::error(
                span,
                "Missing field",
                format!("This has no value for {}.", missing.join(" and ")),
            ));
        }
        self.draft(Construct::Record(positions), values, Ty::Known(sort.clone()), span)
    }

    /// `(a with balance: 3)`
    pub(super) fn changed(&mut self, old: &Node, changes: &[Node], span: Span) -> Draft {
        let old = self.infer(old);
        let sort = self.record_sort(&old);
        let (positions, values) = self.labelled(sort.as_ref(), changes);
        let args: Vec<_> = [old].into_iter().chain(values).collect();
        self.draft(Construct::Changed(positions), args, sort.map_or(Ty::Error, Ty::Known), span)
    }

    /// `a.balance`
    pub(super) fn field(&mut self, record: Draft, name: Span, span: Span) -> Draft {
        match self.record_sort(&record).and_then(|sort| self.field_of(&sort, name)) {
            Some((position, sort)) => self.draft(Construct::Field(position), [record], Ty::Known(sort), span),
            None => Draft::broken(span),
        }
    }

    fn record_sort(&mut self, record: &Draft) -> Option<Sort> {
        let message = match self.frame.types.view(&record.ty) {
            View::Record(_) => return self.frame.types.sort(&record.ty),
            View::Error => return None,
            View::Unknown(_) => format!("Nothing before this says which record {} is.", self.quoted(record.span)),
            _ => format!("{} is {}, which has no fields.", self.quoted(record.span), self.described(&record.ty)),
        };
        let error = Diagnostic::error(record.span, "Not a record", message);
        let is_pair = matches!(self.frame.types.view(&record.ty), View::Pair(..));
        self.fail(if is_pair { error.with_hint("The parts of a pair are `fst(p)` and `snd(p)`.") } else { error });
        None
    }

    /// The position and the type of the field.
    fn field_of(&mut self, sort: &Sort, name: Span) -> Option<(usize, Sort)> {
        let (key, all) = (self.key(name), Term::var(&Var::new("record", 0, sort.clone())));
        let (all, symbols) = (fields(&all), self.fields.get(sort).cloned().unwrap_or_default());
        self.index.selections.push((name, symbols.clone()));
        let Some(position) = all.iter().position(|(own, _)| *own == key) else {
            let message = format!("`{}` has no field {}.", record_name(sort).unwrap_or_default(), self.quoted(name));
            let error = Diagnostic::error(name, "Unknown field", message);
            self.fail(error.with_suggestion(&key, all.iter().map(|(own, _)| *own)));
            return None;
        };
        symbols.get(position).into_iter().for_each(|symbol| self.index.refer(name, *symbol, false));
        Some((position, all[position].1.sort().clone()))
    }

    /// The positions and the values of those that name a field.
    fn labelled(&mut self, sort: Option<&Sort>, args: &[Node]) -> (Vec<usize>, Vec<Draft>) {
        let (mut positions, mut values) = (Vec::new(), Vec::new());
        for arg in args {
            let Form::Labelled(name, _, value) = &arg.form else {
                let fields = sort.and_then(|sort| self.fields.get(sort)).cloned().unwrap_or_default();
                self.index.selections.push((arg.span, fields));
                self.fail(Diagnostic::error(
                    arg.span,
                    "No field",
                    "Each value follows its field's name: `field: value`.",
                ));
                continue;
            };
            let (field, value) = (sort.and_then(|sort| self.field_of(sort, *name)), self.infer(value));
            let Some((position, sort)) = field else { continue };
            if positions.contains(&position) {
                self.fail(Diagnostic::error(
                    *name,
                    "Given twice",
                    format!("{} has a value already.", self.quoted(*name)),
                ));
                continue;
            }
            self.expect(&value, &Ty::Known(sort), &format!("the field {}", self.quoted(*name)));
            positions.push(position);
            values.push(value);
        }
        (positions, values)
    }
}

pub(super) fn field(record: Vec<Expr>, position: usize, span: Span) -> Expr {
    let (_, value) = fields(record[0].term()).swap_remove(position);
    Expr::derived(value, record, Vec::new(), span)
}

pub(super) fn built(values: Vec<Expr>, positions: &[usize], sort: &Sort, span: Span) -> Expr {
    let mut ordered: Vec<_> = positions.iter().zip(&values).collect();
    ordered.sort_by_key(|(position, _)| **position);
    let term = record(ordered.into_iter().map(|(_, value)| value.term().clone()), sort);
    Expr::derived(term, values, Vec::new(), span)
}

pub(super) fn changed(operands: Vec<Expr>, positions: &[usize], span: Span) -> Expr {
    let mut values: Vec<_> = fields(operands[0].term()).into_iter().map(|(_, value)| value).collect();
    positions.iter().zip(&operands[1..]).for_each(|(position, value)| values[*position] = value.term().clone());
    Expr::derived(record(values, operands[0].sort()), operands, Vec::new(), span)
}
