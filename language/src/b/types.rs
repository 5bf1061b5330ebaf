//! B's types, inferred by unification, and the solver's sorts that stand for them.

use std::sync::{Arc, LazyLock};

use rustc_hash::FxHashMap;
pub(super) use setspec_logic::record::field_names;
use setspec_logic::record::record_sort;
use setspec_solver::{Constructor, DataType, Sort};

use super::print;
use crate::limits::TYPE_SIZE;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct TypeId(usize);

impl TypeId {
    /// Of what has a fault that is reported already: it fits everywhere.
    pub(super) const INVALID: Self = Self(0);
    pub(super) const PREDICATE: Self = Self(1);
    pub(super) const INTEGER: Self = Self(2);
    pub(super) const BOOL: Self = Self(3);
    pub(super) const STRING: Self = Self(4);
    pub(super) const REAL: Self = Self(5);
}

#[derive(Clone)]
pub(super) enum Type {
    Unknown,
    Same(TypeId),
    Invalid,
    Predicate,
    /// Each has one id, so two ids are two types.
    Basic(Sort),
    Set(TypeId),
    Pair(TypeId, TypeId),
    /// In the order of the fields' names.
    Record(Arc<[(Arc<str>, TypeId)]>),
}

/// A string or a real is known only by a number of its own.
fn numbered(name: &str) -> Sort {
    let constructors = vec![Constructor { name: name.into(), payload: Some(Sort::Int) }];
    Sort::Data(Arc::new(DataType { name: name.into(), constructors }))
}

pub(super) static STRING: LazyLock<Sort> = LazyLock::new(|| numbered("STRING"));
pub(super) static REAL: LazyLock<Sort> = LazyLock::new(|| numbered("REAL"));

pub(super) struct Types {
    types: Vec<Type>,
    /// How many, from the first, have no unknown in them any more.
    closed: usize,
    /// Of closed types, with their sizes.
    sorts: FxHashMap<TypeId, (Sort, usize)>,
}

impl Default for Types {
    fn default() -> Self {
        let basic = [Sort::Int, Sort::Bool, STRING.clone(), REAL.clone()].map(Type::Basic);
        let types = [Type::Invalid, Type::Predicate].into_iter().chain(basic).collect();
        Self { types, closed: 0, sorts: FxHashMap::default() }
    }
}

impl Types {
    pub(super) fn add(&mut self, ty: Type) -> TypeId {
        self.types.push(ty);
        TypeId(self.types.len() - 1)
    }

    pub(super) fn unknown(&mut self) -> TypeId {
        self.add(Type::Unknown)
    }

    pub(super) fn set(&mut self, element: TypeId) -> TypeId {
        self.add(Type::Set(element))
    }

    pub(super) fn pair(&mut self, first: TypeId, second: TypeId) -> TypeId {
        self.add(Type::Pair(first, second))
    }

    pub(super) fn relation(&mut self, from: TypeId, to: TypeId) -> TypeId {
        let pair = self.pair(from, to);
        self.set(pair)
    }

    pub(super) fn tuple(&mut self, parts: impl IntoIterator<Item = TypeId>) -> TypeId {
        parts.into_iter().reduce(|first, second| self.pair(first, second)).unwrap_or(TypeId::INVALID)
    }

    pub(super) fn of_sort(&mut self, sort: &Sort) -> TypeId {
        let ty = match (sort, field_names(sort)) {
            (Sort::Set(element), _) => Type::Set(self.of_sort(element)),
            (Sort::Pair(parts), None) => Type::Pair(self.of_sort(&parts.0), self.of_sort(&parts.1)),
            (Sort::Pair(parts), Some(names)) => {
                let sorts = print::spread(&parts.0, names.len(), Sort::parts);
                Type::Record(names.into_iter().zip(sorts).map(|(name, own)| (name.into(), self.of_sort(own))).collect())
            }
            _ => match self.types.iter().position(|own| matches!(own, Type::Basic(own) if own == sort)) {
                Some(position) => return TypeId(position),
                None => Type::Basic(sort.clone()),
            },
        };
        self.add(ty)
    }

    pub(super) fn root(&mut self, mut id: TypeId) -> TypeId {
        while let Type::Same(next) = self.types[id.0] {
            if let Type::Same(after) = self.types[next.0] {
                self.types[id.0] = Type::Same(after);
            }
            id = next;
        }
        id
    }

    pub(super) fn get(&mut self, id: TypeId) -> Type {
        let root = self.root(id);
        self.types[root.0].clone()
    }

    pub(super) fn unify(&mut self, a: TypeId, b: TypeId) -> bool {
        self.unify_within(a, b, &mut { 4 * TYPE_SIZE })
    }

    fn unify_within(&mut self, a: TypeId, b: TypeId, fuel: &mut usize) -> bool {
        let (a, b) = (self.root(a), self.root(b));
        if a == b {
            return true;
        }
        spend(fuel).is_some()
            && match (self.get(a), self.get(b)) {
                (Type::Unknown, Type::Predicate) | (Type::Predicate, Type::Unknown) => false,
                (Type::Invalid, _) | (_, Type::Invalid) => true,
                (Type::Unknown, _) => self.bind(a, b),
                (_, Type::Unknown) => self.bind(b, a),
                (Type::Set(a), Type::Set(b)) => self.unify_within(a, b, fuel),
                (Type::Pair(a, c), Type::Pair(b, d)) => self.unify_within(a, b, fuel) && self.unify_within(c, d, fuel),
                (Type::Record(a), Type::Record(b)) if a.len() == b.len() => {
                    a.iter().zip(b.iter()).all(|(a, b)| a.0 == b.0 && self.unify_within(a.1, b.1, fuel))
                }
                _ => false,
            }
    }

    fn bind(&mut self, unknown: TypeId, ty: TypeId) -> bool {
        let is_free = self.lacks(ty, &|id, _| id == unknown, &mut { TYPE_SIZE });
        if is_free {
            self.types[unknown.0] = Type::Same(ty);
        }
        is_free
    }

    /// Whether no part is `found`, and there are no more parts than `fuel`.
    fn lacks(&mut self, id: TypeId, found: &impl Fn(TypeId, &Type) -> bool, fuel: &mut usize) -> bool {
        let (root, ty) = (self.root(id), self.get(id));
        spend(fuel).is_some()
            && !found(root, &ty)
            && match ty {
                Type::Set(element) => self.lacks(element, found, fuel),
                Type::Pair(first, second) => self.lacks(first, found, fuel) && self.lacks(second, found, fuel),
                Type::Record(fields) => fields.iter().all(|(_, field)| self.lacks(*field, found, fuel)),
                _ => true,
            }
    }

    pub(super) fn is_known(&mut self, id: TypeId) -> bool {
        self.lacks(id, &|_, ty| matches!(ty, Type::Unknown | Type::Invalid), &mut { TYPE_SIZE })
    }

    pub(super) fn is_too_large(&mut self, id: TypeId) -> bool {
        !self.lacks(id, &|_, _| false, &mut { TYPE_SIZE })
    }

    /// Ends the inference of all types so far, so that no later use can change one. What nothing decides is an integer.
    pub(super) fn close(&mut self) {
        let open = self.types[self.closed..].iter_mut().filter(|ty| matches!(ty, Type::Unknown));
        open.for_each(|ty| *ty = Type::Same(TypeId::INTEGER));
        self.closed = self.types.len();
    }

    /// A closed type, with others in place of some basic ones. `None` past the limit on size.
    pub(super) fn substitute(&mut self, id: TypeId, replacements: &FxHashMap<TypeId, TypeId>) -> Option<TypeId> {
        if replacements.is_empty() { Some(id) } else { self.rebuild(id, replacements, &mut { TYPE_SIZE }) }
    }

    fn rebuild(&mut self, id: TypeId, replacements: &FxHashMap<TypeId, TypeId>, fuel: &mut usize) -> Option<TypeId> {
        spend(fuel)?;
        let (root, ty) = (self.root(id), self.get(id));
        let mut part = |id| self.rebuild(id, replacements, fuel);
        let rebuilt = match ty {
            Type::Set(element) => Type::Set(part(element)?),
            Type::Pair(first, second) => Type::Pair(part(first)?, part(second)?),
            Type::Record(fields) => {
                Type::Record(fields.iter().map(|(name, ty)| Some((name.clone(), part(*ty)?))).collect::<Option<_>>()?)
            }
            _ => return Some(replacements.get(&root).copied().unwrap_or(root)),
        };
        Some(self.add(rebuilt))
    }

    /// The type of a set's members.
    pub(super) fn element(&mut self, set: TypeId) -> TypeId {
        if let Type::Set(element) = self.get(set) { self.root(element) } else { TypeId::INVALID }
    }

    /// Of a closed type. `None` past the limit on size.
    pub(super) fn sort(&mut self, id: TypeId) -> Option<Sort> {
        let root = self.root(id);
        if let Some((sort, _)) = self.sorts.get(&root) {
            return Some(sort.clone());
        }
        let mut fuel = TYPE_SIZE;
        let sort = self.build(root, &Sort::Int, &mut fuel)?;
        self.sorts.insert(root, (sort.clone(), TYPE_SIZE - fuel));
        Some(sort)
    }

    fn build(&mut self, id: TypeId, unknown: &Sort, fuel: &mut usize) -> Option<Sort> {
        let root = self.root(id);
        if let Some((sort, size)) = self.sorts.get(&root) {
            *fuel = fuel.checked_sub(*size)?;
            return Some(sort.clone());
        }
        spend(fuel)?;
        Some(match self.get(id) {
            Type::Predicate => Sort::Bool,
            Type::Basic(sort) => sort,
            Type::Set(element) => Sort::set(self.build(element, unknown, fuel)?),
            Type::Pair(a, b) => Sort::pair(self.build(a, unknown, fuel)?, self.build(b, unknown, fuel)?),
            Type::Record(fields) => {
                let sorts = fields.iter().map(|(name, ty)| Some((&**name, self.build(*ty, unknown, fuel)?)));
                record_sort(sorts.collect::<Option<_>>()?)?
            }
            Type::Unknown | Type::Same(_) | Type::Invalid => unknown.clone(),
        })
    }

    /// In B's notation, with `?` for what is not known yet.
    pub(super) fn describe(&mut self, id: TypeId) -> String {
        let sort = self.build(id, &Sort::Given("?".into()), &mut { TYPE_SIZE });
        sort.map_or_else(|| "a very large type".to_owned(), |sort| format!("`{}`", print::sort(&sort)))
    }

    /// The types in a signature, which [`super::builtin`] explains. `number` stands for `N`.
    pub(super) fn instantiate(&mut self, signature: &str, number: TypeId) -> Vec<TypeId> {
        let mut variables = [None; 4];
        signature.split(' ').map(|code| self.decode(&mut code.bytes(), number, &mut variables)).collect()
    }

    fn decode(&mut self, code: &mut std::str::Bytes, number: TypeId, variables: &mut [Option<TypeId>; 4]) -> TypeId {
        let Some(letter) = code.next() else { return TypeId::INVALID };
        let mut part = |types: &mut Self| types.decode(code, number, variables);
        let (from, to) = match letter {
            b'I' => return TypeId::INTEGER,
            b'B' => return TypeId::BOOL,
            b'S' => return TypeId::STRING,
            b'R' => return TypeId::REAL,
            b'N' => return number,
            b'?' => return TypeId::PREDICATE,
            b'P' => {
                let element = part(self);
                return self.set(element);
            }
            b'*' => {
                let (first, second) = (part(self), part(self));
                return self.pair(first, second);
            }
            b'L' => (part(self), part(self)),
            b'Q' => (TypeId::INTEGER, part(self)),
            b'T' => (self.relation(TypeId::INTEGER, TypeId::INTEGER), part(self)),
            _ => return *variables[usize::from(letter) % 4].get_or_insert_with(|| self.unknown()),
        };
        self.relation(from, to)
    }
}

fn spend(fuel: &mut usize) -> Option<()> {
    *fuel = fuel.checked_sub(1)?;
    Some(())
}
