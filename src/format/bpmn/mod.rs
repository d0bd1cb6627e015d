//! Process models in BPMN 2.0.
//!
//! A model's elements become a net of nodes that pass tokens (`wiring`, `net`). Every state that the
//! tokens can reach is visited (`tokens`), and what people can tell apart becomes the flow (`states`).
//! Where those are too many (`flow`), the net is shrunk to a tree of steps (`regions`, `reduction`).

mod assignment;
mod caveats;
mod diagram;
mod element;
mod events;
mod flow;
mod fragment;
mod lanes;
mod links;
mod model;
mod net;
mod parts;
mod process;
mod reduction;
mod regions;
mod states;
mod tokens;
mod triggers;
mod wiring;
mod xml;

pub(super) use assignment::Assignment;
pub(super) use diagram::diagrams;
pub use diagram::{Bounds, Connection, Diagram, Figure};
pub(super) use element::Element;
pub(super) use flow::flow;
pub(super) use model::Model;
pub(super) use parts::Staffed;
pub(super) use process::{HumanTask, MAX_ACTIVITIES, Process};
pub(super) use wiring::wire;
pub(super) use xml::{decode, parse};
