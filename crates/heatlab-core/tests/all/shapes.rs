//! The shapes against school geometry and the labs' printed areas.

use std::f64::consts::PI;

use approx::assert_relative_eq;
use heatlab_core::units::*;
use heatlab_core::*;

fn bank(arrangement: PinArrangement, across: f64, along: f64, rows: u32) -> Result<PinBank> {
    let pin = Cylinder::vertical(meters(1.0), meters(5.0))?.with_exposed_ends(0)?;
    PinBank::new(pin, arrangement, meters(across), meters(along), rows, 12)
}

/// A shape with its area and volume, worked by hand.
type Worked = (Box<dyn Geometry>, f64, f64);

fn shapes() -> Result<Vec<Worked>> {
    let (one, two, three) = (meters(1.0), meters(2.0), meters(3.0));
    let (root_2, root_3) = (2f64.sqrt(), 3f64.sqrt());
    Ok(vec![
        (Box::new(Plate::vertical(two, three, one)?), 12.0, 6.0),
        (
            Box::new(Plate::facing_down(two, three, one)?.one_face_exposed().with_unheated_length(one)?),
            6.0,
            6.0,
        ),
        (Box::new(Plate::inclined(two, three, meters(0.0), degrees(30.0))?), 12.0, 0.0),
        (Box::new(Cylinder::horizontal(two, three)?), 8.0 * PI, 3.0 * PI),
        (Box::new(Cylinder::vertical(two, three)?.with_exposed_ends(1)?), 7.0 * PI, 3.0 * PI),
        (Box::new(Sphere::new(two)?), 4.0 * PI, 4.0 * PI / 3.0),
        (Box::new(Cuboid::new(one, two, three)?), 22.0, 6.0),
        // Every bar has sides of 1.
        (Box::new(Bar::new(BarSection::SquareFaceOn, one, three)?), 14.0, 3.0),
        (Box::new(Bar::new(BarSection::SquareCornerOn, root_2 * one, three)?), 14.0, 3.0),
        (
            Box::new(Bar::new(BarSection::HexagonFaceOn, two, three)?.with_exposed_ends(0)?),
            18.0,
            4.5 * root_3,
        ),
        (
            Box::new(Bar::new(BarSection::HexagonCornerOn, root_3 * one, three)?),
            18.0 + 3.0 * root_3,
            4.5 * root_3,
        ),
        (Box::new(Bar::new(BarSection::Strip, one, three)?), 6.0, 0.0),
        (Box::new(bank(PinArrangement::Staggered, 2.0, 1.5, 3)?), 60.0 * PI, 15.0 * PI),
    ])
}

#[test]
fn areas_and_volumes_are_those_worked_by_hand() -> Result<()> {
    for (shape, area, volume) in shapes()? {
        assert_relative_eq!(shape.area().value, area, max_relative = 1e-14);
        assert_relative_eq!(shape.volume().value, volume, max_relative = 1e-14);
    }
    Ok(())
}

#[test]
fn doubling_every_parameter_gives_a_similar_shape() -> Result<()> {
    for (shape, area, volume) in shapes()? {
        let doubled: Vec<_> = shape.parameters().iter().map(|p| 2.0 * p.value).collect();
        let larger = shape.with_parameters(&doubled)?;
        assert_eq!(Parameter::values(&larger.parameters()), doubled);
        assert_relative_eq!(larger.area().value, 4.0 * area, max_relative = 1e-14);
        assert_relative_eq!(larger.volume().value, 8.0 * volume, max_relative = 1e-14);
        for flow in [Flow::Free, Flow::Forced] {
            let seen = |shape: &dyn Geometry, by: f64| {
                shape.situation(flow).map(|s| (s.kind(), by * s.characteristic_length()))
            };
            assert_eq!(seen(&*larger, 1.0), seen(&*shape, 2.0));
            assert!(shape.situation(flow).is_none_or(|s| s.kind().flow() == flow));
        }
        assert!(shape.with_parameters(&[]).is_err());
        for bad in [-1.0, f64::NAN] {
            for i in 0..doubled.len() {
                let mut values = doubled.clone();
                values[i] = bad;
                assert!(shape.with_parameters(&values).is_err(), "{shape:?} took {values:?}");
            }
        }
    }
    Ok(())
}

#[test]
fn a_plate_is_seen_by_its_tilt() -> Result<()> {
    let seen = |tilt| -> Result<_> {
        let plate = Plate::inclined(meters(0.6096), meters(0.33528), inches(0.5), degrees(tilt))?;
        Ok(plate.one_face_exposed().situation(Flow::Free).unwrap())
    };
    assert_eq!(seen(0.0)?, Situation::VerticalPlate { height: meters(0.6096) });
    assert!(matches!(seen(90.0)?, Situation::HorizontalPlate { facing: Facing::Up, .. }));
    assert!(
        matches!(seen(-20.0)?, Situation::InclinedPlate { facing: Facing::Down, tilt, .. } if tilt == degrees(20.0))
    );
    // Trevino's thesis (University of Arkansas, 2023) prints A/P = 0.108 m for this plate.
    assert_relative_eq!(seen(-90.0)?.characteristic_length().value, 0.108, epsilon = 5e-4);
    assert!(seen(91.0).is_err() && seen(f64::NAN).is_err());
    Ok(())
}

#[test]
fn a_spheres_biot_number_is_on_a_sixth_of_its_diameter() -> Result<()> {
    let biot = Sphere::new(millimeters(60.0))?.biot(watts_per_m2_k(1100.0), watts_per_m_k(110.0))?;
    assert_relative_eq!(biot, 0.1, max_relative = 1e-14);
    Ok(())
}

#[test]
fn impossible_shapes_are_refused_by_name() {
    let message = |error: Option<Error>| error.unwrap().to_string();
    assert!(message(Sphere::new(meters(0.0)).err()).contains("diameter is 0 m"));
    let rod = Cylinder::horizontal(meters(1.0), meters(1.0)).unwrap();
    assert!(message(rod.with_exposed_ends(3).err()).contains("0, 1 or 2"));
    assert!(message(bank(PinArrangement::InLine, 1.0, 2.0, 3).err()).contains("transverse_pitch"));
    assert!(message(bank(PinArrangement::InLine, 2.0, 0.9, 3).err()).contains("longitudinal_pitch"));
    // Staggered pins 1.2 apart touch diagonally when the rows are 0.8 apart (a 3-4-5 triangle), and wide-set
    // ones touch those two rows behind at 0.5.
    for (across, touching) in [(1.2, 0.8), (3.0, 0.5)] {
        assert!(bank(PinArrangement::Staggered, across, touching + 0.01, 3).is_ok());
        assert!(bank(PinArrangement::Staggered, across, touching - 0.01, 3).is_err());
    }
    assert!(message(bank(PinArrangement::InLine, 2.0, 2.0, 0).err()).contains("rows"));
}

#[test]
fn dimensions_are_read_back_as_given() -> heatlab_core::Result<()> {
    let [a, b, c] = [1.0, 2.0, 3.0].map(meters);
    let plate = Plate::inclined(a, b, c, degrees(-30.0))?.one_face_exposed().with_unheated_length(b)?;
    assert_eq!([plate.length(), plate.width(), plate.thickness(), plate.unheated_length()], [a, b, c, b]);
    assert_eq!((plate.tilt(), plate.exposed_faces()), (degrees(-30.0), 1));
    let pin = Cylinder::vertical(a, c)?.with_exposed_ends(1)?;
    assert_eq!((pin.diameter(), pin.length(), pin.is_vertical(), pin.exposed_ends()), (a, c, true, 1));
    let bank = PinBank::new(pin, PinArrangement::InLine, b, c, 4, 8)?;
    assert_eq!(
        (bank.pin(), bank.arrangement(), bank.rows(), bank.pins()),
        (pin, PinArrangement::InLine, 4, 8)
    );
    assert_eq!([bank.transverse_pitch(), bank.longitudinal_pitch()], [b, c]);
    let block = Cuboid::new(a, b, c)?;
    assert_eq!([block.length(), block.width(), block.height()], [a, b, c]);
    let bar = Bar::new(BarSection::Strip, a, b)?;
    assert_eq!((bar.section(), bar.width(), bar.length(), bar.exposed_ends()), (BarSection::Strip, a, b, 2));
    assert_eq!(Sphere::new(b)?.diameter(), b);
    Ok(())
}
