//! Builds the elements from the events of the XML library.

use crate::format::Result;
use crate::format::bpmn::element::{Attribute, Element, Space};
use crate::format::printable::{quoted, shortened};
use crate::format::text::{Place, Text};
use quick_xml::escape::resolve_xml_entity;
use quick_xml::events::{BytesRef, BytesStart, Event};
use quick_xml::name::{NamespaceResolver, ResolveResult};
use quick_xml::{NsReader, XmlVersion};
use std::fmt::Display;

const MAX_DEPTH: usize = 64;
const MAX_ELEMENTS: usize = 200_000;
const MAX_ATTRIBUTES: usize = 200;

const ACTIVITI: &str = "activiti.org/bpmn";
const SPACES: [(&str, Space); 10] = [
    ("www.omg.org/spec/BPMN/20100524/MODEL", Space::Bpmn),
    ("www.omg.org/spec/BPMN/20100524/DI", Space::Diagram),
    ("www.omg.org/spec/DD/20100524/DC", Space::Diagram),
    ("www.omg.org/spec/DD/20100524/DI", Space::Diagram),
    (ACTIVITI, Space::Activiti),
    ("flowable.org/bpmn", Space::Activiti),
    ("camunda.org/schema/1.0/bpmn", Space::Activiti),
    ("operaton.org/schema/1.0/bpmn", Space::Activiti),
    ("camunda.org/schema/zeebe/1.0", Space::Zeebe),
    ("www.jboss.org/drools", Space::Jbpm),
];

pub(in crate::format) fn parse<'a>(text: &'a Text<'a>) -> Result<Element<'a>> {
    let mut reader = NsReader::from_str(&text.content);
    reader.config_mut().expand_empty_elements = true;
    let (mut open, mut root, mut count) = (Vec::<Element>::new(), None, 0);
    loop {
        let place = Place { text, offset: reader.buffer_position() as usize };
        let content = match reader.read_event().map_err(|why| malformed(place, &why))? {
            Event::Start(_) if root.is_some() => {
                return Err(malformed(place, &"a second document follows the first"));
            }
            Event::Start(start) => {
                count += 1;
                check_limit(place, "levels of elements", open.len() + 1, MAX_DEPTH)?;
                check_limit(place, "elements", count, MAX_ELEMENTS)?;
                open.push(element(place, &start, reader.resolver())?);
                continue;
            }
            Event::End(_) => {
                match (open.pop(), open.last_mut()) {
                    (Some(child), Some(parent)) if child.space != Space::Other => {
                        parent.children.push(child);
                    }
                    (element, None) => root = element,
                    _ => {}
                }
                continue;
            }
            Event::Text(content) => content.xml10_content(),
            Event::CData(content) => content.xml10_content(),
            Event::GeneralRef(reference) => character(place, &reference)?.into(),
            Event::DocType(_) => {
                let problem = place.error("the model has a document type, which is never read");
                return Err(problem.with_hint("remove it, and spell out any entities"));
            }
            Event::Eof => break,
            _ => continue,
        };
        match open.last_mut() {
            Some(element) => element.text += &content,
            None if content.trim().is_empty() => {}
            None => return Err(malformed(place, &"there is text outside its elements")),
        }
    }
    match (root, open.last()) {
        (Some(root), _) => Ok(root),
        (None, Some(last)) => {
            Err(last.place.error(format!("the file ends inside this {}", shortened(&last.tag))))
        }
        (None, None) => Err(text.error(0, "the model is empty")),
    }
}

fn element<'a>(
    place: Place<'a>,
    start: &BytesStart,
    resolver: &NamespaceResolver,
) -> Result<Element<'a>> {
    let space = |resolved| match resolved {
        ResolveResult::Bound(uri) => Ok(space_of(uri.into_inner())),
        ResolveResult::Unbound => Ok(Space::Plain),
        ResolveResult::Unknown(prefix) => {
            Err(malformed(place, &format!("the prefix {} is not declared", quoted(&prefix))))
        }
    };
    let (mut attributes, mut spaces) = (Vec::new(), Vec::new());
    for (count, attribute) in (1..).zip(start.attributes()) {
        check_limit(place, "attributes on one element", count, MAX_ATTRIBUTES)?;
        let attribute = attribute.map_err(|why| malformed(place, &why))?;
        let value = attribute.normalized_value(XmlVersion::Implicit1_0);
        let value = value.map_err(|why| malformed(place, &why))?.into_owned();
        if attribute.key.as_namespace_binding().is_some() {
            spaces.push(space_of(&value));
        } else {
            let (resolved, name) = resolver.resolve_attribute(attribute.key);
            let name = name.into_inner().into();
            let is_fallback = matches!(resolved, ResolveResult::Bound(uri) if address(uri.into_inner()) == Some(ACTIVITI));
            attributes.push(Attribute { space: space(resolved)?, is_fallback, name, value });
        }
    }
    let (resolved, tag) = resolver.resolve_element(start.name());
    let (space, tag) = (space(resolved)?, tag.into_inner().into());
    Ok(Element { place, space, tag, attributes, spaces, children: Vec::new(), text: String::new() })
}

fn space_of(uri: &str) -> Space {
    let address = address(uri);
    SPACES.iter().find(|it| Some(it.0) == address).map_or(Space::Other, |it| it.1)
}

fn address(uri: &str) -> Option<&str> {
    uri.trim().trim_end_matches('/').split_once("://").map(|it| it.1)
}

fn character(place: Place, reference: &BytesRef) -> Result<String> {
    let numbered = reference.resolve_char_ref().map_err(|why| malformed(place, &why))?;
    let known =
        numbered.map(String::from).or_else(|| resolve_xml_entity(reference).map(Into::into));
    known.ok_or_else(|| malformed(place, &format!("the entity {} is not known", quoted(reference))))
}

fn check_limit(place: Place, what: &str, count: usize, limit: usize) -> Result<()> {
    match count <= limit {
        true => Ok(()),
        false => Err(place
            .error(format!("the model has more {what} than the limit of {limit}"))
            .too_large()),
    }
}

fn malformed(place: Place, why: &dyn Display) -> crate::format::Diagnostic {
    let why = String::from_iter(why.to_string().chars().take(200));
    place.error(format!("the model is not well-formed XML: {why}"))
}
