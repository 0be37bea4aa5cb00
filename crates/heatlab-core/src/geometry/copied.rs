//! A copy of a shape of unknown type.

use std::fmt;
use std::sync::Arc;

use super::{ConductionPath, Flow, Geometry, Situation};
use crate::units::*;
use crate::{Error, Parameter, Result};

/// All that a user's shape says of itself. Such a shape may borrow, and need not be `Clone`, so this is what a
/// surface keeps of it.
#[derive(Clone)]
pub(super) struct CopiedShape {
    description: String,
    area: Area,
    volume: Volume,
    conduction_length: Length,
    conduction_paths: Vec<ConductionPath>,
    free: Option<Situation>,
    forced: Option<Situation>,
    parameters: Vec<Parameter>,
    /// The shape rebuilt from its own parameters, through which they can vary.
    rebuilt: Result<Arc<dyn Geometry>>,
}

impl CopiedShape {
    pub(super) fn of<G: Geometry + ?Sized>(shape: &G) -> Self {
        let description = format!("{shape:?}");
        let parameters = shape.parameters();
        let rebuilt = if parameters.is_empty() {
            Err(Error::NotApplicable(format!("{description} has no parameters to vary")))
        } else {
            shape.with_parameters(&Parameter::values(&parameters))
        };
        Self {
            description,
            area: shape.area(),
            volume: shape.volume(),
            conduction_length: shape.conduction_length(),
            conduction_paths: shape.conduction_paths(),
            free: shape.situation(Flow::Free),
            forced: shape.situation(Flow::Forced),
            parameters,
            rebuilt,
        }
    }
}

impl fmt::Debug for CopiedShape {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.description)
    }
}

impl Geometry for CopiedShape {
    fn area(&self) -> Area {
        self.area
    }

    fn volume(&self) -> Volume {
        self.volume
    }

    fn situation(&self, flow: Flow) -> Option<Situation> {
        match flow {
            Flow::Free => self.free,
            Flow::Forced => self.forced,
        }
    }

    fn parameters(&self) -> Vec<Parameter> {
        self.parameters.clone()
    }

    fn with_parameters(&self, values: &[f64]) -> Result<Arc<dyn Geometry>> {
        self.rebuilt.clone()?.with_parameters(values)
    }

    fn conduction_paths(&self) -> Vec<ConductionPath> {
        self.conduction_paths.clone()
    }

    fn to_shared(&self) -> Arc<dyn Geometry> {
        Arc::new(self.clone())
    }

    fn conduction_length(&self) -> Length {
        self.conduction_length
    }
}
