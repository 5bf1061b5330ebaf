//! SEES, USES, INCLUDES, EXTENDS and PROMOTES: finds the machines, and makes their names visible.

use std::path::Path;
use std::rc::Rc;
use std::sync::Arc;

use super::instances::too_many_links;
use super::renaming::Renaming;
use super::{Checker, Unit, declared_twice};
use crate::b::declarations::{Id, ROOT, Role, Scope};
use crate::b::syntax::{Header, Link, LinkKind, Machine, Name};
use crate::b::{component, library};
use crate::reader::has_ending;
use crate::{Diagnostic, FileId, Span, limits};

/// What a link has brought into this machine.
pub(super) struct Linked {
    parameters: Vec<Id>,
    /// As this machine writes them.
    operations: Vec<(Arc<str>, Id)>,
}

impl Checker<'_> {
    /// The machine of each link, checked alone; `None` where that has failed.
    pub(super) fn linked_units(&mut self, links: &[Link]) -> Vec<Option<Rc<Unit>>> {
        links.iter().map(|link| self.unit_of(link).map_err(|cause| self.refuse(link.name.span, cause)).ok()).collect()
    }

    pub(super) fn follow_links(&mut self, machine: &Machine, units: &[Option<Rc<Unit>>]) -> Vec<Option<Linked>> {
        let follow = |(link, unit): (&Link, &Option<Rc<Unit>>)| {
            let unit = unit.as_ref().filter(|_| link.kind != LinkKind::Refines)?;
            let embedded = self.embed(link, &unit.development, &[]);
            let renaming = embedded.map_err(|rule| self.refuse(link.name.span, rule)).ok()?;
            Some(self.import(link, unit, &renaming))
        };
        let linked = machine.links.iter().zip(units).map(follow).collect();
        // Last, since what the others bring may stand for its sets.
        if let Some((link, Some(unit))) = machine.links.iter().zip(units).find(|own| own.0.kind == LinkKind::Refines)
            && let Err(rule) = self.follow_refines(machine, link, unit)
        {
            self.refuse(link.name.span, rule);
        }
        if let Some((span, rule)) = (!self.is_damaged).then(|| self.broken_rule()).flatten() {
            self.refuse(span, rule);
        }
        linked
    }

    pub(super) fn refuse(&mut self, link: Span, cause: String) {
        self.spec.diagnostics.push(Diagnostic::error(link, "Cannot use this machine", cause));
        self.is_damaged = true;
    }

    fn unit_of(&mut self, link: &Link) -> Result<Rc<Unit>, String> {
        let (prefix, name) = link.parts();
        let file = self.file_of(link, name)?;
        if !has_ending(&self.spec.sources.file(file).path, component::ENDINGS) {
            let message =
                format!("The invariant of `{name}` is assumed, but its file cannot be checked under that ending.");
            let warning = Diagnostic::warning(link.name.span, "Unchecked machine", message);
            self.spec.diagnostics.push(warning.with_hint(format!("Name the file `{name}.mch`.")));
        }
        if self.open.contains(&file) {
            return Err(format!("`{name}` links back to this machine, and machines may not form a cycle."));
        }
        if self.open.len() >= limits::NESTING {
            return Err(too_many_links());
        }
        if self.open.len() == 1 {
            self.site = link.span;
        }
        if !self.units.contains_key(&file) {
            self.sites.insert(file, self.site);
            let unit = component::read(file, self.spec, self.loader).map(|own| Rc::new(self.elaborate(own)));
            self.units.insert(file, unit);
        }
        let unit = self.units[&file].clone().ok_or_else(|| format!("`{name}` is not an abstract machine."))?;
        match (unit.development.instances[ROOT].text.machine.header, link.kind == LinkKind::Refines) {
            (Header::Machine | Header::System, _) | (Header::Refinement, true) => {}
            (_, false) => return Err(format!("`{name}` is not an abstract machine.")),
            (_, true) => return Err(format!("`{name}` is an implementation. In B, nothing refines one.")),
        }
        let start = link.name.span.start + prefix.len() as u32;
        self.spec.index.refer(Span { start, ..link.name.span }, unit.symbol, false);
        Ok(unit)
    }

    /// A machine is in the file of its name, unless ProB's pragma `/*@file "path" */` follows the link.
    fn file_of(&mut self, link: &Link, name: &str) -> Result<FileId, String> {
        let (sources, from) = (&mut self.spec.sources, link.span.file);
        let text = sources.file(from).text.clone();
        let after = text.get(link.span.end as usize..).unwrap_or_default().trim_start();
        let pragma =
            after.strip_prefix("/*@").and_then(|rest| rest.trim_start().strip_prefix("file")?.split_once("*/"));
        if let Some(path) = pragma.map(|(path, _)| path.trim().trim_matches('"')) {
            let loaded = sources.load_beside(from, path, self.loader);
            return loaded.map_err(|cause| format!("Cannot read the machine `{name}` from `{path}`. {cause}"));
        }
        let endings: &[_] =
            if link.kind == LinkKind::Refines { &["ref", "mch", "sys", "imp"] } else { &["mch", "sys"] };
        let names = || endings.iter().map(|ending| format!("{name}.{ending}"));
        // `A.ref` may refine `A.mch`.
        let is_other = |file: &FileId| *file != from || link.kind != LinkKind::Refines;
        let mut beside = names().chain([format!("{name}.MCH")]);
        let beside = beside.find_map(|own| sources.load_beside(from, &own, self.loader).ok().filter(is_other));
        let nearest =
            |own: String| sources.load_nearest(from, &own, self.loader).filter(|own| own.iter().all(is_other));
        let found =
            beside.map(Ok).or_else(|| names().find_map(nearest)).unwrap_or_else(|| match library::machine(name) {
                Some(text) => sources
                    .load(&Path::new(library::FOLDER).join(format!("{name}.mch")), &mut |_: &Path| Ok(text.into())),
                None => sources.load_beside(from, &format!("{name}.mch"), self.loader),
            });
        let is_itself =
            link.kind == LinkKind::Refines && sources.file(from).path.file_stem().is_some_and(|own| own == name);
        found.map_err(|cause| match is_itself {
            true => format!("There is no other `{name}`, and nothing can refine itself."),
            false => format!("Cannot read the machine `{name}` from `{name}.mch`. {cause}"),
        })
    }

    /// The names of a linked machine as this one writes them. Only variables and operations need the prefix.
    fn renamed(&self, link: &Link, scope: &Scope, renaming: &Renaming) -> Vec<(Arc<str>, Id)> {
        let prefix = link.parts().0;
        let spellings = |(name, id): (&Arc<str>, &Id)| {
            let id = renaming.id(*id);
            let is_renamed = matches!(self.development[id].role, Role::Variable | Role::Operation { .. });
            let plain = (!is_renamed && !prefix.is_empty()).then(|| (name.clone(), id));
            plain.into_iter().chain([(format!("{prefix}{name}").into(), id)])
        };
        scope.iter().flat_map(spellings).collect()
    }

    fn import(&mut self, link: &Link, unit: &Unit, renaming: &Renaming) -> Linked {
        let parameters = &unit.development.instances[ROOT].parameters;
        let mut names = self.renamed(link, &unit.exports.names, renaming);
        if link.kind == LinkKind::Uses {
            let scope = parameters.iter().map(|id| (unit.development[*id].name.clone(), *id)).collect();
            names.extend(self.renamed(link, &scope, renaming));
        }
        names.into_iter().for_each(|(name, id)| self.import_name(link, name, id));
        let operations = self.renamed(link, &unit.exports.operations, renaming);
        for (name, id) in &operations {
            if self.here.operations.insert(name.clone(), *id).is_some_and(|earlier| earlier != *id) {
                self.here.ambiguous.insert(name.clone());
            }
        }
        if link.kind.is_inclusion() {
            self.here.included_operations.extend(operations.iter().map(|(_, id)| *id));
        }
        self.here.mentions_reals |= unit.mentions_reals;
        Linked { parameters: parameters.iter().map(|id| renaming.id(*id)).collect(), operations }
    }

    fn import_name(&mut self, link: &Link, name: Arc<str>, id: Id) {
        self.check_not_defined(&name, id, link.name.span);
        let earlier = self.here.names.insert(name.clone(), id).filter(|earlier| *earlier != id);
        let (development, own) = (&self.development, &self.development[id]);
        let file_of = |id: Id| development.instances[development[id].instance].file;
        let is_copy = own.role != Role::Variable && earlier.is_some_and(|earlier| file_of(earlier) == file_of(id));
        if is_copy || self.here.unprefixed.contains(&name) {
            self.here.names.shift_remove(&name);
            self.here.exports.names.shift_remove(&name);
            self.here.unprefixed.insert(name);
            return;
        }
        if let Some(earlier) = earlier {
            let name = Name { text: name.clone(), span: link.name.span, declaration: None };
            let error = declared_twice(&name, development[earlier].span).with_related(own.span, "and again here");
            self.spec.diagnostics.push(error);
            self.is_damaged = true;
        }
        if link.kind.is_inclusion() {
            self.here.exports.names.insert(name, id);
        } else if own.role != Role::Variable {
            self.here.exports.seen.insert(name, id);
        }
    }

    pub(super) fn pass_arguments(&mut self, links: &mut [Link], linked: &[Option<Linked>]) {
        for (link, linked) in links.iter_mut().zip(linked) {
            let Some(Linked { parameters, .. }) = linked else { continue };
            self.here.item = link.span;
            let parameters = if link.kind.is_inclusion() { parameters.as_slice() } else { &[] };
            let (wanted, given) = (parameters.len(), link.arguments.len());
            if given != wanted {
                let message = format!("`{}` takes {wanted} here, but has {given}.", link.name.text);
                self.error(Diagnostic::error(link.span, "Wrong number of arguments", message));
            }
            for (&parameter, mut argument) in parameters.iter().zip(std::mem::take(&mut link.arguments)) {
                self.value_of_type(&mut argument, &self.development[parameter].ty.clone());
                self.development.arguments.insert(parameter, argument);
            }
        }
    }

    /// Gives the operations of included machines that become this one's.
    pub(super) fn promote(&mut self, machine: &mut Machine, linked: &[Option<Linked>]) -> Vec<Name> {
        let mut promoted = Vec::new();
        for (link, linked) in machine.links.iter().zip(linked).filter(|(link, _)| link.kind == LinkKind::Extends) {
            let all = linked.iter().flat_map(|own| own.operations.iter().cloned());
            promoted.extend(all.map(|(text, id)| Name { text, span: link.name.span, declaration: Some(id) }));
        }
        for name in &mut machine.promotes {
            self.here.item = name.span;
            match self.find_operation(name) {
                Some(id) if self.here.included_operations.contains(&id) => promoted.push(name.clone()),
                Some(_) => {
                    let message = format!("`{}` is not an operation of a machine that this one includes.", name.text);
                    self.error(Diagnostic::error(name.span, "Cannot be promoted", message));
                }
                None => {}
            }
        }
        promoted.retain(|name| {
            let earlier = name.declaration.and_then(|id| self.here.exports.operations.insert(name.text.clone(), id));
            if let Some(other) = earlier.filter(|earlier| name.declaration != Some(*earlier)) {
                self.spec.diagnostics.push(declared_twice(name, self.development[other].span));
                self.is_damaged = true;
            }
            earlier.is_none()
        });
        promoted
    }
}
