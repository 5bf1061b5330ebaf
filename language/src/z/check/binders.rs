//! Expressions that declare names: comprehensions, lambda, mu and `\LET`.

use setspec_logic::build::{apply, is_function, is_inhabited};
use setspec_logic::{Op, Term, Var};

use super::{Checked, Checker, Local, Typed, refuse};
use crate::types::Ty;
use crate::z::schema::{Schema, bound, conjunction};
use crate::z::syntax::tree::{Binder, Form, Node};
use crate::{Condition, Expr, Name, Span, SymbolKind};

impl Checker<'_> {
    pub(super) fn construction(
        &mut self,
        binder: Binder,
        text: &Node,
        body: Option<&Node>,
        span: Span,
    ) -> Checked<Typed> {
        let (range, count) = (self.schema(text)?, if let Form::Text(count) = text.form { count } else { 0 });
        let declarations = &text.parts[..count];
        if let (Binder::Lambda, Some(body)) = (binder, body) {
            let (argument, image) = self
                .within(&range, |this| Ok((this.characteristic_tuple(declarations, span)?, this.expression(body)?)))?;
            return Ok(self.collected(&range, self.tuple(vec![argument, image], span), span));
        }
        let set = self.comprehension(&range, declarations, body, span)?;
        if binder == Binder::Set {
            return Ok(set);
        }
        let key = Term::int(0);
        let choices = Term::binary(Op::Product, &Term::singleton(&key), set.term());
        let conditions = vec![
            Condition::new(span, "`μ` needs a value that meets its predicate", is_inhabited(set.term())),
            Condition::new(span, "`μ` needs no more than one value", is_function(&choices)),
        ];
        Ok(Typed::new(self.element(&set)?, Expr::derived(apply(&choices, &key), [set.expr], conditions, span)))
    }

    pub(super) fn comprehension(
        &mut self,
        range: &Schema,
        declarations: &[Node],
        body: Option<&Node>,
        span: Span,
    ) -> Checked<Typed> {
        let member = self.within(range, |this| match body {
            Some(body) => this.expression(body),
            None => this.characteristic_tuple(declarations, span),
        })?;
        Ok(self.collected(range, member, span))
    }

    /// The values of `member` over the range, with no more bound variables than it takes.
    fn collected(&self, range: &Schema, member: Typed, span: Span) -> Typed {
        let (mut vars, mut conjuncts) = (range.vars(), range.exprs());
        let tuple = Term::tuple_of(&vars);
        let mut name_value = |name: &str, value: Expr| {
            let var = Var::new(name, self.level, value.sort().clone());
            conjuncts.push(Expr::new(Op::Equal, [Expr::leaf(Term::var(&var), span), value], span));
            var
        };
        let body = match (member.expr.operator(), member.expr.parts().as_slice()) {
            _ if *member.term() == tuple && !member.expr.is_partial() => conjunction(conjuncts, span),
            (Some(Op::Pair), [argument, image]) if *argument.term() == tuple && !argument.is_partial() => {
                vars.push(name_value("`value", image.clone()));
                conjunction(conjuncts, span)
            }
            (operator, parts) => {
                let named = match (operator, parts) {
                    (Some(Op::Pair), [argument, image]) => {
                        vec![name_value("`argument", argument.clone()), name_value("`value", image.clone())]
                    }
                    _ => vec![name_value("`value", member.expr.clone())],
                };
                let witnesses = std::mem::replace(&mut vars, named);
                bound(Op::Exists, witnesses, conjunction(conjuncts, span), span)
            }
        };
        Typed::new(Ty::set(member.ty), Expr::new(Op::Comprehension(vars.into()), [body], span))
    }

    /// Each declared name once, in order, and the theta of each schema.
    fn characteristic_tuple(&mut self, declarations: &[Node], span: Span) -> Checked<Typed> {
        let (mut parts, mut seen) = (Vec::new(), Vec::new());
        for declaration in declarations {
            let names = match &declaration.form {
                Form::Declaration(names) => names.as_slice(),
                Form::Definition(name) => std::slice::from_ref(name),
                _ => {
                    parts.push(self.theta(declaration, declaration.span)?);
                    continue;
                }
            };
            for name in names {
                if seen.contains(&&name.text) {
                    // The standard and the reference manual disagree on whether it counts twice.
                    return refuse(name.span, "Declared twice", format!("`{}` is declared twice here.", name.text));
                }
                seen.push(&name.text);
                parts.push(self.lookup(name, &[], None, name.span)?.0);
            }
        }
        if parts.is_empty() {
            return refuse(span, "Nothing declared", "This needs at least one declaration.");
        }
        Ok(self.tuple(parts, span))
    }

    /// `a == e; b == f`, none of which sees another.
    pub(super) fn definitions<'n>(&mut self, nodes: &'n [Node]) -> Checked<Vec<(&'n Name, Typed)>> {
        let mut values: Vec<(&Name, Typed)> = Vec::new();
        for node in nodes {
            let (Form::Definition(name), [value]) = (&node.form, node.parts.as_slice()) else {
                return refuse(node.span, "Syntax error", "Expected a definition, as in `x == 1`.");
            };
            if values.iter().any(|(own, _)| own.text == name.text) {
                return refuse(name.span, "Declared twice", format!("`{}` is defined twice here.", name.text));
            }
            values.push((name, self.expression(value)?));
        }
        Ok(values)
    }

    pub(super) fn with_definitions<T>(
        &mut self,
        text: &Node,
        read: impl FnOnce(&mut Self) -> Checked<T>,
    ) -> Checked<T> {
        let count = self.locals.len();
        for (name, value) in self.definitions(&text.parts)? {
            let symbol = self.declare(name, SymbolKind::Local, name.span);
            self.note_type(symbol, &value.ty);
            self.locals.push(Local { name: name.text.clone(), value, symbol: Some(symbol) });
        }
        let result = read(self);
        self.locals.truncate(count);
        result
    }
}
