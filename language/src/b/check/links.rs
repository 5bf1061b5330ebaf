//! SEES, USES, INCLUDES, EXTENDS and PROMOTES: finds the machines, and makes their names visible.

use std::sync::Arc;

use super::{Checker, declared_twice};
use crate::b::component;
use crate::b::declarations::{Id, Role, Scope};
use crate::b::syntax::{Link, LinkKind, Machine, Name};
use crate::{Diagnostic, FileId, Notation, Span, limits};

impl Link {
    pub(in crate::b) fn is_inclusion(&self) -> bool {
        matches!(self.kind, LinkKind::Includes | LinkKind::Extends)
    }

    /// The renaming prefix, with its dot, and the machine's name.
    fn parts(&self) -> (&str, &str) {
        self.name.text.split_at(self.name.text.rfind('.').map_or(0, |dot| dot + 1))
    }
}

impl Checker<'_> {
    /// The instance of each link; `None` where that has failed.
    pub(super) fn follow_links(&mut self, links: &[Link]) -> Vec<Option<usize>> {
        let follow = |link: &Link| match self.follow(link) {
            Ok(instance) => {
                self.import(link, instance);
                Some(instance)
            }
            Err(message) => {
                self.spec.diagnostics.push(Diagnostic::error(link.name.span, "Cannot use this machine", message));
                self.program.is_damaged = true;
                None
            }
        };
        links.iter().map(follow).collect()
    }

    fn follow(&mut self, link: &Link) -> Result<usize, String> {
        let (own_prefix, name) = link.parts();
        let file = self.file_of(link, name)?;
        if Notation::of_path(&self.spec.sources.file(file).path) != Some(Notation::ClassicalB) {
            let message =
                format!("The invariant of `{name}` is assumed, but its file cannot be checked under that ending.");
            let warning = Diagnostic::warning(link.name.span, "Unchecked machine", message);
            self.spec.diagnostics.push(warning.with_hint(format!("Name the file `{name}.mch`.")));
        }
        if self.open.iter().any(|(_, open)| *open == file) {
            return Err(format!("`{name}` links back to this machine, and machines may not form a cycle."));
        }
        let current = &self.program.instances[self.here.instance];
        let site = current.site.unwrap_or(link.span);
        let prefix =
            if link.is_inclusion() { current.prefix.clone() + own_prefix } else { self.prefix_of_seen(link, file) };
        let instance = match self.instances.get(&(file, prefix.clone())) {
            Some(instance) => *instance,
            None if self.program.instances.len() >= limits::FILES || self.open.len() >= limits::NESTING => {
                return Err(format!("Links may reach {} machines, {} deep.", limits::FILES, limits::NESTING));
            }
            None => {
                let component =
                    self.components.entry(file).or_insert_with(|| component::read(file, self.spec, self.loader));
                let component = component.clone().ok_or_else(|| format!("`{name}` is not an abstract machine."))?;
                self.instantiate(component, prefix, Some(site))
            }
        };
        if link.is_inclusion() {
            if self.program.instances.iter().flat_map(|own| &own.includes).any(|(own, _)| *own == instance) {
                return Err(format!("`{name}` is included twice. Give each a prefix of its own, as in `a.{name}`."));
            }
            self.program.instances[self.here.instance].includes.push((instance, link.span));
        }
        if let Some(symbol) = self.symbols.get(&self.program.instances[instance].machine.name.span) {
            let start = link.name.span.start + own_prefix.len() as u32;
            self.spec.index.refer(Span { start, ..link.name.span }, *symbol, false);
        }
        Ok(instance)
    }

    /// A machine that is seen or used has no prefix but the link's, unless it was renamed along with the one that sees it.
    fn prefix_of_seen(&mut self, link: &Link, file: FileId) -> String {
        let own_prefix = link.parts().0;
        let outer = self.open.iter().rev().map(|(instance, _)| self.program.instances[*instance].prefix.clone());
        for outer in outer.filter(|outer| !outer.is_empty()).collect::<Vec<_>>() {
            if self.is_included_under(&outer, file, own_prefix) {
                return outer + own_prefix;
            }
            self.early_links.push((link.name.span, file, outer, own_prefix.to_owned()));
        }
        own_prefix.to_owned()
    }

    fn is_included_under(&self, outer: &str, file: FileId, own_prefix: &str) -> bool {
        let includer =
            self.instances.get(&(file, [outer, own_prefix].concat())).and_then(|own| self.program.includer(*own));
        includer.is_some_and(|includer| self.program.instances[includer].prefix.starts_with(outer))
    }

    pub(super) fn check_early_links(&mut self) {
        for (span, file, outer, own_prefix) in std::mem::take(&mut self.early_links) {
            if self.is_included_under(&outer, file, &own_prefix) {
                let message = format!(
                    "Under the prefix `{outer}`, this machine must be included before those that see or use it."
                );
                self.spec.diagnostics.push(Diagnostic::error(span, "Cannot use this machine", message));
                self.program.is_damaged = true;
            }
        }
    }

    /// A machine is in the file of its name, unless ProB's pragma `/*@file "path" */` follows the link.
    fn file_of(&mut self, link: &Link, name: &str) -> Result<FileId, String> {
        let (sources, from) = (&mut self.spec.sources, link.span.file);
        let after = sources.file(from).text.get(link.span.end as usize..).unwrap_or_default().trim_start();
        let pragma =
            after.strip_prefix("/*@").and_then(|rest| rest.trim_start().strip_prefix("file")?.split_once("*/"));
        let path = pragma.map_or_else(|| format!("{name}.mch"), |(path, _)| path.trim().trim_matches('"').to_owned());
        let loaded = sources.load_beside(from, &path, self.loader);
        let others = ["MCH", "sys"].iter().map(|ending| format!("{name}.{ending}"));
        loaded.or_else(|cause| {
            let found = others.into_iter().find_map(|other| sources.load_beside(from, &other, self.loader).ok());
            found.ok_or_else(|| format!("Cannot read the machine `{name}` from `{path}`. {cause}"))
        })
    }

    /// The names of an instance as the machine with this link writes them. Sets and constants need no prefix.
    fn renamed(&self, link: &Link, scope: &Scope) -> Vec<(Arc<str>, Id)> {
        let prefix = link.parts().0;
        let spellings = |(name, id): (&Arc<str>, &Id)| {
            let is_renamed = matches!(self.program[*id].role, Role::Variable | Role::Operation { .. });
            let plain = (!is_renamed && !prefix.is_empty()).then(|| (name.clone(), *id));
            plain.into_iter().chain([(format!("{prefix}{name}").into(), *id)])
        };
        scope.iter().flat_map(spellings).collect()
    }

    fn import(&mut self, link: &Link, instance: usize) {
        let linked = &self.program.instances[instance];
        let (names, operations) = (self.renamed(link, &linked.names), self.renamed(link, &linked.operations));
        if link.kind == LinkKind::Uses {
            for parameter in &linked.machine.parameters {
                self.here.names.extend(parameter.declaration.map(|id| (parameter.text.clone(), id)));
            }
        }
        for (name, id) in operations {
            if self.here.operations.insert(name.clone(), id).is_some_and(|earlier| earlier != id) {
                self.here.ambiguous.insert(name);
            }
        }
        for (name, id) in names {
            let span = self.program[id].span;
            let earlier = self.here.names.insert(name.clone(), id).filter(|earlier| *earlier != id);
            let earlier = earlier.map(|earlier| self.program[earlier].span);
            let is_constant = self.program[id].role == Role::Constant;
            if is_constant && earlier == Some(span) || self.here.unprefixed.contains(&name) {
                self.here.names.shift_remove(&name);
                self.program.instances[self.here.instance].names.shift_remove(&name);
                self.here.unprefixed.insert(name);
                continue;
            } else if let Some(earlier) = earlier.filter(|earlier| *earlier != span) {
                let name = Name { text: name.clone(), span: link.name.span, declaration: None };
                self.spec.diagnostics.push(declared_twice(&name, earlier).with_related(span, "and again here"));
                self.program.is_damaged = true;
            }
            if link.is_inclusion() {
                self.program.instances[self.here.instance].names.insert(name, id);
            }
        }
    }

    pub(super) fn pass_arguments(&mut self, links: &mut [Link], instances: &[Option<usize>]) {
        for (link, instance) in links.iter_mut().zip(instances) {
            let Some(instance) = instance.filter(|_| link.is_inclusion() || !link.arguments.is_empty()) else {
                continue;
            };
            self.here.item = link.span;
            let parameters = self.program.instances[instance].parameters.clone();
            let wanted = if link.is_inclusion() { parameters.len() } else { 0 };
            if link.arguments.len() != wanted {
                let message = format!("`{}` takes {wanted} here, but has {}.", link.name.text, link.arguments.len());
                self.error(Diagnostic::error(link.span, "Wrong number of arguments", message));
            }
            for (parameter, mut argument) in parameters.into_iter().zip(std::mem::take(&mut link.arguments)) {
                self.value_of_type(&mut argument, self.program[parameter].ty);
                self.program.arguments.insert(parameter, argument);
            }
            self.program.is_damaged |= self.program.broken.contains(&link.span);
        }
    }

    pub(super) fn promote(&mut self, machine: &mut Machine, instances: &[Option<usize>]) {
        let mut promoted = Vec::new();
        for (link, instance) in machine.links.iter().zip(instances).filter(|(link, _)| link.kind == LinkKind::Extends) {
            let all = instance.iter().flat_map(|own| self.renamed(link, &self.program.instances[*own].operations));
            promoted.extend(all.map(|(text, id)| Name { text, span: link.name.span, declaration: Some(id) }));
        }
        for name in &mut machine.promotes {
            self.here.item = name.span;
            match self.find_operation(name) {
                Some(id) if self.program.includes_operation(self.here.instance, id) => promoted.push(name.clone()),
                Some(_) => {
                    let message = format!("`{}` is not an operation of a machine that this one includes.", name.text);
                    self.error(Diagnostic::error(name.span, "Cannot be promoted", message));
                }
                None => {}
            }
        }
        for name in promoted {
            let (instance, Some(id)) = (&mut self.program.instances[self.here.instance], name.declaration) else {
                continue;
            };
            match instance.operations.insert(name.text.clone(), id) {
                None => instance.promoted.push(name),
                Some(earlier) if earlier == id => {}
                Some(earlier) => {
                    self.spec.diagnostics.push(declared_twice(&name, self.program[earlier].span));
                    self.program.is_damaged = true;
                }
            }
        }
    }
}
