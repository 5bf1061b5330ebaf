//! Compares what is declared of values with the kinds that they are used at.

use super::classes::Classes;
use super::sorts::constructor_name;
use crate::Span;
use crate::setlog::expand::{Declared, DeclaredAs};
use crate::setlog::untyped::{Functor, ValueKind};

pub(in crate::setlog) struct Mismatch {
    pub span: Span,
    pub declared_as: String,
    pub used_as: String,
    /// Whether it is only an atom that an `enum` lacks.
    pub is_stray_atom: bool,
}

/// The first one, and one of a stray atom only if there is no other. Only `type_check` keeps basic types apart.
pub(in crate::setlog) fn mismatch(
    declared: &[Declared],
    classes: &mut Classes,
    checks_types: bool,
) -> Option<Mismatch> {
    for Declared { term, declared_as, .. } in declared {
        match declared_as {
            DeclaredAs::SetOf(member) => classes.take_from(*member, term),
            _ => drop(classes.kinds_of(term)),
        }
    }
    let mismatches = declared.iter().filter_map(|Declared { term, declared_as, span }| {
        let (class, kinds) = classes.kinds_of(term);
        let other =
            |is_allowed: &dyn Fn(&ValueKind) -> bool| kinds.iter().map(|own| &own.0).find(|own| !is_allowed(own));
        let mut is_stray_atom = false;
        let (declared_as, used_as) = match declared_as {
            DeclaredAs::SetOf(_) => return None,
            DeclaredAs::Kind(kind) => (describe(kind), describe(other(&|own| own == kind)?)),
            DeclaredAs::OneOf(cases) => {
                let stray = other(&|own| cases.contains(own))?;
                is_stray_atom = !checks_types || matches!(stray, ValueKind::Compound(Functor::Name(_), 0));
                (cases.iter().map(describe).collect::<Vec<_>>().join(" or "), describe(stray))
            }
            DeclaredAs::Basic(_) if !checks_types => return None,
            DeclaredAs::Basic(name) => {
                let is_own = |kind: &ValueKind| match kind {
                    ValueKind::Compound(Functor::Text(_), _) => &**name == "str",
                    _ => &**name != "str" && *kind == ValueKind::Compound(Functor::Name(":".into()), 2),
                };
                let earlier = classes.classes[class].basic_type.replace(name.clone()).filter(|own| own != name);
                // A constant is written `type:name`.
                let tags = kinds.iter().filter(|(kind, _)| is_own(kind)).filter_map(|(_, parts)| parts.first());
                let tags: Vec<_> = tags.map(|tag| classes.root(*tag)).collect();
                let mut tags = tags.iter().flat_map(|tag| &classes.classes[*tag].kinds).map(|own| &own.0);
                let foreign = tags.find(|tag| **tag != ValueKind::Compound(Functor::Name(name.clone()), 0));
                let used_as = other(&is_own).or(foreign).map(describe).or(earlier.map(|own| format!("`{own}`")))?;
                (format!("`{name}`"), used_as)
            }
        };
        Some(Mismatch { span: *span, declared_as, used_as, is_stray_atom })
    });
    mismatches.min_by_key(|mismatch| mismatch.is_stray_atom)
}

fn describe(kind: &ValueKind) -> String {
    match kind {
        ValueKind::Int => "an integer".to_owned(),
        ValueKind::Set => "a set".to_owned(),
        ValueKind::Compound(Functor::List, length) => format!("a list of {length}"),
        ValueKind::Compound(..) => format!("`{}`", constructor_name(kind)),
    }
}
