//! Values computed by other people's code that pip cannot install. Each function was run by itself, from its source.

use heatlab_core::Result;

use super::Point;
use super::groups::nusselt;

/// Adds the values (Re or Ra, Pr, Nu) for one correlation and body.
fn add(
    points: &mut Vec<Point>,
    (id, body): (&'static str, &str),
    values: impl IntoIterator<Item = (f64, f64, f64)>,
    tolerance: f64,
) -> Result<()> {
    for (driver, prandtl, expected) in values {
        points.push(Point::new(id, nusselt(id, driver, prandtl, body, 1.0)?, expected, tolerance));
    }
    Ok(())
}

pub(crate) fn points() -> Result<Vec<Point>> {
    let mut all = Vec::new();

    // python-hvac: non-circular cylinders, and the open face of a level plate.
    for (body, values) in [
        ("bar square-face", [48.850_16, 97.674_47, 190.432_31]),
        ("bar square-corner", [50.573_80, 93.956_20, 170.660_00]),
        ("bar hexagon-face", [41.731_17, 81.535_20, 174.177_35]),
        ("bar hexagon-corner", [38.168_75, 74.574_88, 142.195_82]),
    ] {
        let values = [7e3, 2e4, 5.5e4].into_iter().zip(values).map(|(re, nu)| (re, 0.72, nu));
        add(&mut all, ("bar-crossflow-sparrow", body), values, 1e-6)?;
    }
    let values = [(2e2, 0.71, 2.244_912), (3e5, 0.71, 10.996_192), (4e9, 7.0, 223.349_73)];
    add(&mut all, ("plate-horizontal-raithby-hollands", "level up"), values, 1e-6)?;

    // Dubief's library for the course ME 144, University of Vermont: a strip's front and back, and local values
    // behind an unheated length.
    let faces = [(1.2e4, 65.487_83, 90.010_14), (2.5e4, 94.523_55, 146.86), (4.8e4, 130.975_67, 226.916_17)];
    let values = faces.map(|(re, front, back)| (re, 0.72, f64::midpoint(front, back)));
    add(&mut all, ("bar-crossflow-sparrow", "bar strip"), values, 1e-6)?;
    for (body, laminar, turbulent) in [
        ("unheated 0.2", 105.931_22, 3002.490),
        ("unheated 0.5", 127.141_97, 3173.961),
        ("unheated 0.9", 222.169_56, 3806.319),
    ] {
        add(&mut all, ("plate-parallel-local-laminar", body), [(1e5, 0.72, laminar)], 1e-6)?;
        add(&mut all, ("plate-parallel-local-turbulent", body), [(2e6, 0.72, turbulent)], 1e-6)?;
    }

    // TransiEnt 1.3.1's NusseltFreeConvection_horizontalSurface, in OpenModelica.
    let values =
        [(2e2, 0.71, 1.843_338), (1.5e5, 0.71, 6.928_15), (3e5, 0.71, 7.420_198), (4e9, 7.0, 214.956_55)];
    add(&mut all, ("plate-horizontal-vdi", "level up"), values, 1e-6)?;

    // Re dNu/dRe of the mean in leaf-boundary-layer 1.1.0 (Code4Plants). It joins Lienhard's three laws at corners,
    // and his blend is within 0.2 % of that away from them.
    let values = [(1e4, 29.618), (1e5, 93.661), (8e5, 724.82), (2.5e6, 3165.2), (4e6, 4609.9)];
    add(&mut all, ("plate-parallel-local-lienhard", ""), values.map(|(re, nu)| (re, 0.71, nu)), 2e-3)?;

    // TrenchR's Nusselt_from_Reynolds, for a sphere. It takes no Pr.
    let values = [(20.0, 2.232_645_24), (2500.0, 40.454_396_74), (60_000.0, 272.328_111_44)];
    add(&mut all, ("sphere-forced-mcadams", ""), values.map(|(re, nu)| (re, 0.71, nu)), 1e-6)?;

    // The forced Nu in NicheMapR's onelump, for its default box of square section at 2, 10 and 30 m/s.
    let values = [(5929.27, 32.078_32), (29_646.35, 95.064_06), (88_939.05, 199.559_86)];
    add(
        &mut all,
        ("bar-crossflow-jakob", "bar square-face"),
        values.map(|(re, nu)| (re, 0.712_043_8, nu)),
        1e-6,
    )?;
    Ok(all)
}
