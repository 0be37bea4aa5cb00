//! A seed must give the same readings and draws in every release.

use heatlab_estimate::random::Random;

/// The expected values are from the ChaCha8 of another crate, rand_chacha 0.10.
#[test]
fn a_seed_and_a_stream_fix_the_numbers() {
    for (seed, stream, first, after_a_thousand) in [
        (1, 0, 0.402_485_663_664_848_06, 0.121_407_672_112_636_81),
        (7, u64::MAX, 0.339_563_959_309_658_3, 0.540_868_807_587_986_5),
    ] {
        let mut random = Random::new(seed, stream);
        let numbers: Vec<f64> = (0..=1000).map(|_| random.uniform()).collect();
        assert_eq!([numbers[0], numbers[1000]], [first, after_a_thousand]);
    }
}
