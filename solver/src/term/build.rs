//! Shorthands for the terms that are built most often. They do not simplify.

use super::{Op, Sort, Term, Var};
use crate::{Integer, SetValue, Value};

impl Term {
    pub fn var(var: &Var) -> Self {
        Self::new(Op::Var(var.clone()), [])
    }

    pub fn constant(value: Value, sort: Sort) -> Self {
        Self::new(Op::Constant(value, sort), [])
    }

    pub fn truth(truth: bool) -> Self {
        Self::constant(Value::Bool(truth), Sort::Bool)
    }

    pub fn int(integer: impl Into<Integer>) -> Self {
        Self::constant(Value::Int(integer.into()), Sort::Int)
    }

    pub fn empty_set(element: Sort) -> Self {
        Self::constant(Value::Set(SetValue::default()), Sort::set(element))
    }

    pub fn unary(op: Op, arg: &Self) -> Self {
        Self::new(op, [arg.clone()])
    }

    pub fn binary(op: Op, left: &Self, right: &Self) -> Self {
        Self::new(op, [left.clone(), right.clone()])
    }

    pub fn negated(&self) -> Self {
        Self::unary(Op::Not, self)
    }

    pub fn equals(&self, other: &Self) -> Self {
        Self::binary(Op::Equal, self, other)
    }

    pub fn is_in(&self, set: &Self) -> Self {
        Self::binary(Op::In, self, set)
    }

    pub fn implies(&self, conclusion: &Self) -> Self {
        Self::binary(Op::Implies, self, conclusion)
    }

    pub fn all(conjuncts: impl IntoIterator<Item = Self>) -> Self {
        Self::new(Op::And, conjuncts)
    }

    pub fn any(disjuncts: impl IntoIterator<Item = Self>) -> Self {
        Self::new(Op::Or, disjuncts)
    }

    pub fn as_var(&self) -> Option<&Var> {
        match self.op() {
            Op::Var(var) => Some(var),
            _ => None,
        }
    }

    pub fn as_constant(&self) -> Option<&Value> {
        match self.op() {
            Op::Constant(value, _) => Some(value),
            _ => None,
        }
    }
}
