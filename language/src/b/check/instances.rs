//! Puts the development of a linked machine into this one, where the rules of B allow it.
//!
//! A machine's own proof holds here only if what was one instance there is one here, and what were two are two. So an
//! instance is known by its machine and the prefixes on its path of links, and keeps the context that it had alone.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Checker;
use super::renaming::{Renaming, Retyped};
use crate::b::declarations::{Declaration, Development, Edge, Instance, ROOT, Role};
use crate::b::syntax::{Link, LinkKind};
use crate::types::Ty;
use crate::{Span, limits};

impl Checker<'_> {
    /// Gives what the linked development's declarations are here, or the rule that forbids the link.
    /// `retyped` says what some of its sets become.
    pub(super) fn embed(&mut self, link: &Link, linked: &Development, retyped: &[Retyped]) -> Result<Renaming, String> {
        let path = |(position, own): (usize, &Instance)| match linked.is_within(position, ROOT) || own.level > 0 {
            true => (link.parts().0, own.level + usize::from(link.kind == LinkKind::Refines)),
            false => ("", 0),
        };
        let prefixes: Vec<_> = linked.instances.iter().enumerate().map(path).collect();
        let known = self.development.instances.len();
        let context = self.place(link, linked, &prefixes)?;
        let first_new = self.development.declarations.len();
        for ((own, &position), renamed) in linked.instances.iter().zip(&context).zip(prefixes) {
            if position >= known {
                self.copy(own, linked, &context, renamed, link.span);
            }
            let includer = &mut self.development.instances[position].includer;
            *includer = includer.or(own.includer.map(|includer| context[includer]));
        }
        let edge = Edge { kind: link.kind, instance: context[ROOT], span: link.span };
        if link.kind.is_inclusion() {
            self.development.instances[edge.instance].includer = Some(ROOT);
        }
        self.development.instances[ROOT].edges.push(edge);
        for own in self.development.declarations[first_new..].iter_mut().filter(|own| own.role == Role::Set) {
            if let Some(new) = retyped.iter().find(|new| self.types.sort(&own.ty).as_ref() == Some(&new.sort)) {
                (own.role, own.ty, own.is_concrete) = (new.role.clone(), new.ty.clone(), true);
            }
        }
        let mut renaming = Renaming::new(linked, &self.development, &context, &self.types);
        for &id in linked.instances.iter().flat_map(|own| &own.globals) {
            let own = renaming.id(id);
            if linked[id].role == Role::SetParameter {
                let ty = renaming.ty(&linked[id].ty, &self.types);
                self.types.unify(&ty, &self.development[own].ty);
            } else if own.0 >= first_new && linked[id].role != Role::Set {
                let copy = &mut self.development.declarations[own.0];
                (copy.role, copy.ty) = renaming.signature(&linked[id], &self.types);
            }
        }
        renaming.fault().map_or(Ok(renaming), Err)
    }

    /// The position here of each linked instance. New ones follow those that there are.
    fn place(&mut self, link: &Link, linked: &Development, prefixes: &[(&str, usize)]) -> Result<Vec<usize>, String> {
        let instances = &self.development.instances;
        let (mut context, mut keys, mut next) = (Vec::new(), FxHashSet::default(), instances.len());
        for (own, (renamed, level)) in linked.instances.iter().zip(prefixes) {
            let key = (own.file, format!("{renamed}{}", own.prefix), *level);
            context.push(self.here.identities.instances.get(&key).copied().unwrap_or(next));
            next += usize::from(context.last() == Some(&next));
            self.copied += own.context.len() + own.globals.len();
            let is_namesake = |other: &Instance| {
                (&other.name, &other.prefix, other.level) == (&own.name, &key.1, key.2) && other.file != own.file
            };
            if let Some(other) = instances.iter().skip(1).find(|other| is_namesake(other)) {
                let [first, second] = [other.file, own.file].map(|file| self.spec.sources.file(file).path.display());
                return Err(format!(
                    "Both {first} and {second} are the machine `{}`. In B, a project has one machine of each name.",
                    own.name
                ));
            }
            if let Some((_, prefix, _)) = keys.replace(key) {
                return Err(format!(
                    "Under this prefix, two instances in `{}` would both be called `{prefix}{}`. In B, each instance \
                     has a name of its own.",
                    link.name.text, own.name
                ));
            }
        }
        if next > limits::FILES || self.copied > limits::EXPANSION {
            return Err(too_many_links());
        }
        for (position, own) in linked.instances.iter().enumerate() {
            let Some(earlier) = instances.get(context[position]) else { continue };
            let is_included_here = position == ROOT && link.kind.is_inclusion();
            let has_other_includer = |includer| own.includer.is_some_and(|own| context[own] != includer);
            if earlier.includer.is_some_and(|includer| is_included_here || has_other_includer(includer)) {
                return Err(format!(
                    "`{}` is included twice. In B, an instance belongs to one machine: give each a prefix of its own, \
                     as in `a.{}`.",
                    earlier.full_name(),
                    earlier.name
                ));
            }
            let mut both = earlier.context.iter().zip(&own.context);
            if let Some((&first, _)) = both.find(|(first, second)| **first != context[**second]) {
                return Err(format!(
                    "`{}` would depend on `{}` and on another instance of `{}`. In B, a machine that is seen or used \
                     is the same for all that link to it, and so is what it sees.",
                    earlier.full_name(),
                    instances[first].full_name(),
                    instances[first].name
                ));
            }
        }
        Ok(context)
    }

    /// Adds an instance. The types of its declarations, other than sets, are left for the caller to give.
    fn copy(
        &mut self,
        original: &Instance,
        linked: &Development,
        context: &[usize],
        (renamed, level): (&str, usize),
        site: Span,
    ) {
        let instance = self.development.instances.len();
        let mut globals = Vec::new();
        for (position, id) in original.globals.iter().enumerate() {
            let (own, key) = (&linked[*id], (original.file, position));
            let shared = self.here.identities.shared.get(&key).copied();
            let id = shared.unwrap_or_else(|| {
                let name = if own.is_shared { own.name.clone() } else { format!("{renamed}{}", own.name).into() };
                let ty = if own.role == Role::Set { own.ty.clone() } else { Ty::set(self.types.fresh()) };
                self.development.declare(Declaration { name, ty, instance, ..own.clone() })
            });
            if own.is_shared {
                self.here.identities.shared.insert(key, id);
            }
            globals.push(id);
        }
        let prefix = format!("{renamed}{}", original.prefix);
        self.here.identities.instances.insert((original.file, prefix.clone(), level), instance);
        self.development.instances.push(Instance {
            file: original.file,
            prefix,
            level,
            name: original.name.clone(),
            site: Some(site),
            edges: original.edges.iter().map(|edge| Edge { instance: context[edge.instance], ..*edge }).collect(),
            context: original.context.iter().map(|own| context[*own]).collect(),
            parameters: globals[..original.parameters.len()].to_vec(),
            globals,
            ..Instance::default()
        });
    }

    /// The first link that breaks a rule on the development as a whole, with that rule.
    pub(super) fn broken_rule(&self) -> Option<(Span, String)> {
        let instances = &self.development.instances;
        let mut edges =
            instances.iter().filter(|own| own.level == 0).flat_map(|own| own.edges.iter().map(move |edge| (own, edge)));
        let broken = edges.find_map(|(own, edge)| Some((own.site.unwrap_or(edge.span), self.misdirected(own, edge)?)));
        broken.or_else(|| {
            let own = &instances[waits_for_itself(&self.development)?];
            let rule = format!(
                "The arguments that `{}` gives depend on those that another machine gives, and the reverse. In B, \
                 dependencies may not form a cycle.",
                own.full_name()
            );
            Some((own.site?, rule))
        })
    }

    /// Why a SEES or USES of `from` cannot mean the instance that it names.
    fn misdirected(&self, from: &Instance, edge: &Edge) -> Option<String> {
        let (development, verb) = match edge.kind {
            LinkKind::Sees => (&self.development, "sees"),
            LinkKind::Uses => (&self.development, "uses"),
            LinkKind::Includes | LinkKind::Extends | LinkKind::Refines => return None,
        };
        let target = &development.instances[edge.instance];
        let start = format!("`{}` {verb} `{}`", from.full_name(), target.full_name());
        let is_used_inside = edge.kind == LinkKind::Uses && development.is_within(edge.instance, ROOT);
        if from.site.is_none() && (target.includer == Some(ROOT) || is_used_inside) {
            return Some(format!("{start}, and includes it too. In B, a machine has one link to another."));
        }
        let outer = from.prefix.match_indices('.').map(|(dot, _)| &from.prefix[..=dot]);
        let mut renamed = outer.filter(|outer| !target.prefix.starts_with(outer));
        let renamed = renamed.find_map(|outer| {
            self.here.identities.instances.get(&(target.file, format!("{outer}{}", target.prefix), 0))
        });
        if let Some(other) = renamed {
            return Some(format!(
                "{start}, which is not `{}`. In B, a prefix renames a machine with what it includes, but not what it \
                 {verb}. Include both in one machine, and give that the prefix.",
                development.instances[*other].full_name()
            ));
        }
        let is_left_out = edge.kind == LinkKind::Uses && target.includer.is_none() && from.includer.is_some();
        let mut others = development.instances.iter().filter(|own| own.file == target.file && own.includer.is_some());
        let other = is_left_out.then(|| others.next()).flatten()?;
        Some(format!(
            "{start}, but only `{}` is included. In B, a used machine is included under the name that USES gives.",
            other.full_name()
        ))
    }
}

pub(super) fn too_many_links() -> String {
    format!("Links may reach {} machines, {} deep.", limits::FILES, limits::NESTING)
}

/// A machine's own proof assumes the constraints on its open parameters, which those who give the arguments prove.
/// Finds an instance whose proof thus assumes itself, or waits for one that does.
fn waits_for_itself(development: &Development) -> Option<usize> {
    let provers = |position: usize| {
        let context = development.instances[position].context.iter().map(|own| &development.instances[*own]);
        let includers = context.filter(|own| !own.parameters.is_empty()).filter_map(|own| own.includer);
        let inside: FxHashSet<_> = development.instances[position].context.iter().collect();
        includers.filter(|includer| !inside.contains(includer)).collect::<Vec<_>>()
    };
    let mut waiting: FxHashMap<_, _> = (0..development.instances.len()).map(|own| (own, provers(own))).collect();
    loop {
        let is_free = |provers: &[usize]| provers.iter().all(|prover| !waiting.contains_key(prover));
        let free: Vec<_> = waiting.iter().filter(|(_, provers)| is_free(provers)).map(|(own, _)| *own).collect();
        if free.is_empty() {
            return waiting.into_keys().min();
        }
        free.iter().for_each(|own| _ = waiting.remove(own));
    }
}
