//! Nu from the groups, and a few words for the body.

use heatlab_core::units::*;
use heatlab_core::*;
use heatlab_correlations::*;

/// The situation that a row's `body` describes, with a diameter or whole length of 1 m.
fn situation(body: &[&str]) -> Option<Situation> {
    let length = |word: &str| meters(word.parse().unwrap());
    let side = |word| if word == "up" { Facing::Up } else { Facing::Down };
    let one = meters(1.0);
    Some(match *body {
        [] => return None,
        ["level", facing] => Situation::HorizontalPlate { area_over_perimeter: one, facing: side(facing) },
        ["inclined", facing, tilt, ratio] => Situation::InclinedPlate {
            length: length(ratio),
            area_over_perimeter: one,
            tilt: degrees(tilt.parse().unwrap()),
            facing: side(facing),
        },
        ["slender", height] => Situation::VerticalCylinder { diameter: one, height: length(height) },
        ["channel", "free"] => Situation::VerticalChannel { spacing: one, height: one },
        ["channel", "forced"] => Situation::ChannelInFlow { spacing: one, length: one },
        ["unheated", part] => {
            Situation::PlateInParallelFlow { length: one - length(part), unheated_length: length(part) }
        }
        ["bar", section] => Situation::BarInCrossflow {
            section: match section {
                "square-face" => BarSection::SquareFaceOn,
                "square-corner" => BarSection::SquareCornerOn,
                "hexagon-face" => BarSection::HexagonFaceOn,
                "hexagon-corner" => BarSection::HexagonCornerOn,
                _ => BarSection::Strip,
            },
            width: one,
        },
        ["bank", layout, across, along, rows] => Situation::PinBankInCrossflow {
            arrangement: if layout == "staggered" {
                PinArrangement::Staggered
            } else {
                PinArrangement::InLine
            },
            diameter: one,
            transverse_pitch: length(across),
            longitudinal_pitch: length(along),
            rows: rows.parse().unwrap(),
        },
        _ => panic!("no such body: {body:?}"),
    })
}

pub(crate) fn nusselt(id: &str, driver: f64, prandtl: f64, body: &str, ratio: f64) -> Result<f64> {
    let body: Vec<_> = body.split_whitespace().collect();
    let (entry, prandtl) = (Catalogue::get(id)?, Prandtl::new(prandtl)?);
    let groups = match entry.situation().flow() {
        Flow::Free => Groups::free(Rayleigh::new(driver)?, prandtl),
        _ => Groups::forced(Reynolds::new(driver)?, prandtl).with_surface_ratios(ratio, ratio)?,
    };
    Ok(entry.evaluate(&situation(&body).map_or(groups, |s| groups.with_situation(s)))?.nusselt.value())
}
