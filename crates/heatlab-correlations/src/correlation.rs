//! The trait that every correlation implements.

use std::fmt::{self, Debug};
use std::sync::Arc;

use heatlab_core::units::Length;
use heatlab_core::{Result, Situation, SituationKind};

use crate::{BrokenLimit, Groups, Limit, Nusselt};

/// Where a correlation takes the fluid's properties. It prints in words.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum PropertyTemperature {
    /// At the mean of the surface's and the fluid's temperatures.
    Film,
    /// At the fluid's temperature far from the body, with μs and Prs at the surface's.
    FreeStream,
}

impl fmt::Display for PropertyTemperature {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Film => "film temperature",
            Self::FreeStream => "free-stream temperature",
        })
    }
}

/// Nu from the dimensionless groups, with the record of where that holds. Three methods are required; for
/// Nu = C Reᵐ Prⁿ, [`PowerCorrelation`](crate::PowerCorrelation) saves writing a type.
///
/// ```
/// use heatlab_core::{Result, SituationKind};
/// use heatlab_correlations::{Correlation, Groups, Limit, Nusselt, Prandtl, Reynolds};
///
/// #[derive(Debug)]
/// struct HotWire;
///
/// impl Correlation for HotWire {
///     fn id(&self) -> &str { "cylinder-crossflow-collis-williams" }
///     fn situation(&self) -> SituationKind { SituationKind::CylinderInCrossflow }
///     fn nusselt(&self, groups: &Groups) -> Result<Nusselt> {
///         Nusselt::new(0.24 + 0.56 * groups.reynolds()?.value().powf(0.45))
///     }
///     fn limits(&self) -> Vec<Limit> { vec![Limit::reynolds(0.02, 44.0)] }
/// }
///
/// let fast = Groups::forced(Reynolds::new(100.0)?, Prandtl::new(0.7)?);
/// assert_eq!(HotWire.evaluate(&fast)?.broken_limits[0].to_string(), "Re is 100, above the limit of 44");
/// # Ok::<(), heatlab_core::Error>(())
/// ```
pub trait Correlation: Debug + Send + Sync {
    /// Its name, as `shape-situation-author` in lower case.
    fn id(&self) -> &str;

    /// What it is for.
    fn situation(&self) -> SituationKind;

    /// The equation alone, with no check of the range. Implement this, and call [`Correlation::evaluate`].
    ///
    /// # Errors
    /// If a group that it needs is missing.
    fn nusselt(&self, groups: &Groups) -> Result<Nusselt>;

    /// The conditions of its range; none by default.
    fn limits(&self) -> Vec<Limit> {
        Vec::new()
    }

    /// The scatter of measurements about it, as a fraction of Nu, where its source states one.
    fn scatter(&self) -> Option<f64> {
        None
    }

    /// Where it takes properties; by default at the film temperature.
    fn property_temperature(&self) -> PropertyTemperature {
        PropertyTemperature::Film
    }

    /// The length in its Re, Gr and Nu; by default the situation's
    /// [usual one](Situation::characteristic_length).
    fn length(&self, situation: &Situation) -> Length {
        situation.characteristic_length()
    }

    /// That length in words.
    fn length_name(&self) -> &str {
        usual_length_name(self.situation())
    }

    /// Whether it gives h at the trailing edge, rather than the mean over the surface.
    fn is_local(&self) -> bool {
        false
    }

    /// Its equation as text; empty by default.
    fn equation(&self) -> &str {
        ""
    }

    /// Where it is published; empty by default.
    fn source(&self) -> &str {
        ""
    }

    /// Nu, and each limit that these groups break.
    ///
    /// # Errors
    /// If a group that it needs is missing, or the groups hold a situation of another kind.
    fn evaluate(&self, groups: &Groups) -> Result<Evaluation> {
        if let Some(given) = groups.situation.map(|s| s.kind()).filter(|&kind| kind != self.situation()) {
            return Err(crate::catalogue::mismatch(self.id(), self.situation(), [given]));
        }
        let limits = self.limits();
        Ok(Evaluation {
            nusselt: self.nusselt(groups)?,
            broken_limits: limits.iter().filter_map(|limit| limit.check(groups)).collect(),
            unchecked_limits: limits.into_iter().filter(|limit| limit.is_unchecked(groups)).collect(),
        })
    }
}

pub(crate) const fn usual_length_name(kind: SituationKind) -> &'static str {
    use SituationKind::*;
    match kind {
        VerticalPlate | VerticalCylinder => "height",
        HorizontalPlate => "area over perimeter",
        InclinedPlate => "length up the slope",
        ImmersedBody => "path from bottom to top",
        PlateInParallelFlow => "distance from the leading edge",
        BarInCrossflow => "width across the flow",
        HorizontalCylinder | StillSphere | CylinderInCrossflow | SphereInFlow | PinBankInCrossflow => {
            "diameter"
        }
        VerticalChannel | ChannelInFlow => "spacing",
        BodyInFlow => "square root of the area",
        _ => "characteristic length",
    }
}

macro_rules! through {
    ($($pointer:ty),*) => {$(
        impl<C: Correlation + ?Sized> Correlation for $pointer {
            fn id(&self) -> &str {
                (**self).id()
            }
            fn situation(&self) -> SituationKind {
                (**self).situation()
            }
            fn nusselt(&self, groups: &Groups) -> Result<Nusselt> {
                (**self).nusselt(groups)
            }
            fn limits(&self) -> Vec<Limit> {
                (**self).limits()
            }
            fn scatter(&self) -> Option<f64> {
                (**self).scatter()
            }
            fn property_temperature(&self) -> PropertyTemperature {
                (**self).property_temperature()
            }
            fn length(&self, situation: &Situation) -> Length {
                (**self).length(situation)
            }
            fn length_name(&self) -> &str {
                (**self).length_name()
            }
            fn is_local(&self) -> bool {
                (**self).is_local()
            }
            fn equation(&self) -> &str {
                (**self).equation()
            }
            fn source(&self) -> &str {
                (**self).source()
            }
        }
    )*};
}

through!(Arc<C>, Box<C>, &C);

/// A correlation's Nu, with its standing against the range.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct Evaluation {
    /// Nu. Outside the range it is the equation carried on.
    pub nusselt: Nusselt,
    /// The limits that the groups break.
    pub broken_limits: Vec<BrokenLimit>,
    /// The limits on something that the groups lack, such as Pr or a cylinder's proportions.
    pub unchecked_limits: Vec<Limit>,
}

impl Evaluation {
    /// Whether no limit is broken, of those that could be checked.
    pub fn in_range(&self) -> bool {
        self.broken_limits.is_empty()
    }
}
