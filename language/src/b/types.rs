//! The types that only B has, and the reading of its operators' signatures.

use std::sync::{Arc, LazyLock};

use setspec_solver::{Constructor, DataType, Sort};

use crate::types::{Ty, Types};

/// A string or a real is known only by a number of its own.
pub(super) fn numbered(name: &str) -> Sort {
    let constructors = vec![Constructor { name: name.into(), payload: Some(Sort::Int) }];
    Sort::Data(Arc::new(DataType { name: name.into(), constructors }))
}

pub(super) static STRING: LazyLock<Sort> = LazyLock::new(|| numbered("STRING"));
pub(super) static REAL: LazyLock<Sort> = LazyLock::new(|| numbered("REAL"));

/// The types in a signature, which [`super::builtin`] explains. `number` stands for `N`.
pub(super) fn instantiate(types: &mut Types, signature: &str, number: &Ty) -> Vec<Ty> {
    let mut variables = [const { None }; 4];
    let mut variable = |letter: u8| match letter {
        b'N' => number.clone(),
        _ => variables[usize::from(letter) % 4].get_or_insert_with(|| types.fresh()).clone(),
    };
    signature.split(' ').map(|code| decode(&mut code.bytes(), &mut variable)).collect()
}

fn decode(code: &mut std::str::Bytes, variable: &mut impl FnMut(u8) -> Ty) -> Ty {
    let Some(letter) = code.next() else { return Ty::Error };
    let mut part = || decode(code, variable);
    match letter {
        b'I' => Ty::INT,
        b'B' => Ty::BOOL,
        b'S' => Ty::Known(STRING.clone()),
        b'R' => Ty::Known(REAL.clone()),
        b'?' => Ty::Predicate,
        b'P' => Ty::set(part()),
        b'*' => Ty::pair(part(), part()),
        b'L' => Ty::relation(part(), part()),
        b'Q' => Ty::relation(Ty::INT, part()),
        b'T' => Ty::relation(Ty::relation(Ty::INT, Ty::INT), part()),
        _ => variable(letter),
    }
}
