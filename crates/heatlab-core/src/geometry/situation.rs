//! How a flow sees a shape.

use std::fmt;

use super::Flow;
use crate::units::*;

/// Which faces of a level or tilted plate exchange heat.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Facing {
    /// The upper face.
    Up,
    /// The lower face.
    Down,
    /// Both faces.
    Both,
}

/// The cross-section of a bar, and how it is turned to the flow.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum BarSection {
    /// A square that meets the flow with a face.
    SquareFaceOn,
    /// A square that meets the flow with a corner.
    SquareCornerOn,
    /// A regular hexagon that meets the flow with a face.
    HexagonFaceOn,
    /// A regular hexagon that meets the flow with a corner.
    HexagonCornerOn,
    /// A thin strip, broadside to the flow.
    Strip,
}

/// How the rows of a bank of pins or tubes stand behind each other.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum PinArrangement {
    /// Each pin is straight behind one in the row before.
    InLine,
    /// Each pin is behind a gap in the row before.
    Staggered,
}

/// How a flow sees a shape. Correlations match on this, never on a shape's type, and any shape may build any
/// of these.
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Situation {
    /// An upright plate in still fluid.
    VerticalPlate {
        /// Its height.
        height: Length,
    },
    /// A level plate in still fluid.
    HorizontalPlate {
        /// One face's area over its perimeter.
        area_over_perimeter: Length,
        /// The faces that exchange heat.
        facing: Facing,
    },
    /// A tilted plate in still fluid.
    InclinedPlate {
        /// Its length up the slope.
        length: Length,
        /// One face's area over its perimeter.
        area_over_perimeter: Length,
        /// Its angle from the vertical, from 0 up to 90°.
        tilt: Angle,
        /// The faces that exchange heat.
        facing: Facing,
    },
    /// A long, level cylinder in still fluid.
    HorizontalCylinder {
        /// Its diameter.
        diameter: Length,
    },
    /// An upright cylinder in still fluid.
    VerticalCylinder {
        /// Its diameter.
        diameter: Length,
        /// Its height.
        height: Length,
    },
    /// A sphere in still fluid.
    StillSphere {
        /// Its diameter.
        diameter: Length,
    },
    /// Any compact, convex body in still fluid.
    ImmersedBody {
        /// Its whole surface area.
        area: Area,
        /// How far the fluid travels along the surface, from the middle of the bottom to that of the top.
        path_length: Length,
        /// From its lowest point to its highest.
        height: Length,
    },
    /// A plate with the flow along it.
    PlateInParallelFlow {
        /// The heated length along the flow.
        length: Length,
        /// The unheated length upstream of that; zero if there is none.
        unheated_length: Length,
    },
    /// A long cylinder across the flow.
    CylinderInCrossflow {
        /// Its diameter.
        diameter: Length,
    },
    /// A sphere in a stream.
    SphereInFlow {
        /// Its diameter.
        diameter: Length,
    },
    /// A long bar that is not round, across the flow.
    BarInCrossflow {
        /// Its cross-section.
        section: BarSection,
        /// Its width as the oncoming flow sees it.
        width: Length,
    },
    /// Rows of pins or tubes across the flow.
    PinBankInCrossflow {
        /// How the rows stand behind each other.
        arrangement: PinArrangement,
        /// One pin's diameter.
        diameter: Length,
        /// The distance between centres within a row, across the flow.
        transverse_pitch: Length,
        /// The distance between rows, along the flow.
        longitudinal_pitch: Length,
        /// How many rows the flow passes.
        rows: u32,
    },
    /// The channel between two upright plates, open at the bottom and the top, in still fluid.
    VerticalChannel {
        /// The gap between the plates.
        spacing: Length,
        /// Their height.
        height: Length,
    },
    /// The channel between two plates, with a flow through it.
    ChannelInFlow {
        /// The gap between the plates.
        spacing: Length,
        /// Their length along the flow.
        length: Length,
    },
    /// Any compact, convex body in a stream.
    BodyInFlow {
        /// Its whole surface area.
        area: Area,
        /// Its greatest perimeter across the flow.
        perimeter: Length,
    },
}

macro_rules! kinds {
    ($($kind:ident, $flow:ident, $words:literal;)*) => {
        /// A [`Situation`] without its dimensions: what a correlation is for. It prints in words.
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
        #[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
        #[non_exhaustive]
        pub enum SituationKind {
            $(#[doc = concat!("See [`Situation::", stringify!($kind), "`].")] $kind,)*
        }

        impl SituationKind {
            /// What drives the fluid.
            #[inline]
            pub const fn flow(self) -> Flow {
                match self {
                    $(Self::$kind => Flow::$flow,)*
                }
            }
        }

        impl fmt::Display for SituationKind {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.pad(match self {
                    $(Self::$kind => $words,)*
                })
            }
        }

        impl Situation {
            /// The situation without its dimensions.
            #[inline]
            pub const fn kind(&self) -> SituationKind {
                match self {
                    $(Self::$kind { .. } => SituationKind::$kind,)*
                }
            }
        }
    };
}

kinds! {
    VerticalPlate, Free, "a vertical plate in still fluid";
    HorizontalPlate, Free, "a horizontal plate in still fluid";
    InclinedPlate, Free, "an inclined plate in still fluid";
    HorizontalCylinder, Free, "a horizontal cylinder in still fluid";
    VerticalCylinder, Free, "a vertical cylinder in still fluid";
    StillSphere, Free, "a sphere in still fluid";
    ImmersedBody, Free, "a compact body in still fluid";
    PlateInParallelFlow, Forced, "a plate in parallel flow";
    CylinderInCrossflow, Forced, "a cylinder in crossflow";
    SphereInFlow, Forced, "a sphere in a stream";
    BarInCrossflow, Forced, "a non-circular bar in crossflow";
    PinBankInCrossflow, Forced, "a bank of pins in crossflow";
    VerticalChannel, Free, "a vertical channel in still fluid";
    ChannelInFlow, Forced, "a channel with a flow through it";
    BodyInFlow, Forced, "a compact body in a stream";
}

impl Situation {
    /// The length on which Re, Gr and Nu are usually based: a diameter, a height, a level plate's area over
    /// its perimeter, or the distance from a plate's leading edge to the end of its heated part.
    #[inline]
    pub fn characteristic_length(&self) -> Length {
        match *self {
            Self::VerticalPlate { height } | Self::VerticalCylinder { height, .. } => height,
            Self::HorizontalPlate { area_over_perimeter, .. } => area_over_perimeter,
            Self::InclinedPlate { length, .. } => length,
            Self::ImmersedBody { path_length, .. } => path_length,
            Self::PlateInParallelFlow { length, unheated_length } => length + unheated_length,
            Self::VerticalChannel { spacing, .. } | Self::ChannelInFlow { spacing, .. } => spacing,
            Self::BodyInFlow { area, .. } => area.sqrt(),
            Self::BarInCrossflow { width, .. } => width,
            Self::HorizontalCylinder { diameter }
            | Self::StillSphere { diameter }
            | Self::CylinderInCrossflow { diameter }
            | Self::SphereInFlow { diameter }
            | Self::PinBankInCrossflow { diameter, .. } => diameter,
        }
    }
}
