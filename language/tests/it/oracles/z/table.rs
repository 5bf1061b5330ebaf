//! A schema as the list of its bindings, over one type of three values.

use std::collections::{BTreeMap, BTreeSet};

pub type Names = BTreeSet<String>;
pub type Row = BTreeMap<String, usize>;

#[derive(Clone)]
pub struct Table {
    pub names: Names,
    rows: BTreeSet<Row>,
}

pub fn all_rows(names: &Names) -> Vec<Row> {
    let extend = |rows: Vec<Row>, name: &String| {
        let with = |row: &Row, value| row.clone().into_iter().chain([(name.clone(), value)]).collect();
        rows.iter().flat_map(|row| (0..3).map(move |value| with(row, value))).collect()
    };
    names.iter().fold(vec![Row::new()], extend)
}

pub fn joined(first: &Row, second: &Row) -> Row {
    first.clone().into_iter().chain(second.clone()).collect()
}

impl Table {
    pub fn of(names: Names, holds: impl Fn(&Row) -> bool) -> Self {
        Self { rows: all_rows(&names).into_iter().filter(holds).collect(), names }
    }

    pub fn rows(&self) -> impl Iterator<Item = &Row> {
        self.rows.iter()
    }

    /// The row may have further names.
    pub fn holds(&self, row: &Row) -> bool {
        self.rows.contains(&self.names.iter().map(|name| (name.clone(), row[name])).collect())
    }

    pub fn combined(&self, other: &Self, connective: fn(bool, bool) -> bool) -> Self {
        Self::of(&self.names | &other.names, |row| connective(self.holds(row), other.holds(row)))
    }

    pub fn and(&self, other: &Self) -> Self {
        self.combined(other, |a, b| a && b)
    }

    pub fn renamed(&self, new: impl Fn(&str) -> String) -> Self {
        let old_row = |row: &Row| self.names.iter().map(|name| (name.clone(), row[&new(name)])).collect();
        Self::of(self.names.iter().map(|name| new(name)).collect(), |row| self.holds(&old_row(row)))
    }

    pub fn decorated(&self, stroke: &str) -> Self {
        self.renamed(|name| format!("{name}{stroke}"))
    }

    /// `accepts` takes how many bindings of the range meet this schema, and how many there are.
    pub fn quantified(&self, range: &Self, accepts: fn(usize, usize) -> bool) -> Self {
        let count = |row: &Row| range.rows().filter(|bound| self.holds(&joined(row, bound))).count();
        Self::of(&self.names - &range.names, |row| accepts(count(row), range.rows.len()))
    }

    pub fn hiding(&self, is_hidden: impl Fn(&str) -> bool) -> Self {
        let hidden = self.names.iter().filter(|name| is_hidden(name)).cloned().collect();
        self.quantified(&Self::of(hidden, |_| true), |count, _| count > 0)
    }

    /// What this schema has with the stroke `given`, the other takes with the stroke `taken`.
    pub fn then(&self, other: &Self, given: &str, taken: &str) -> Self {
        let stems = self.names.iter().filter_map(|name| name.strip_suffix(given));
        let stems: Vec<_> = stems.filter(|stem| other.names.contains(&format!("{stem}{taken}"))).collect();
        let link = |stroke: &str, name: &str| match stems.iter().find(|stem| format!("{stem}{stroke}") == name) {
            Some(stem) => format!("#{stem}"),
            None => name.to_owned(),
        };
        let both = self.renamed(|name| link(given, name)).and(&other.renamed(|name| link(taken, name)));
        both.hiding(|name| name.starts_with('#'))
    }
}
