//! Runs the Rust in the README and the manual as doc tests. The other tests are under `tests/`.

#[cfg(doctest)]
mod pages {
    #[doc = include_str!("../../../README.md")]
    struct Readme;
    #[doc = include_str!("../../../docs/getting-started.md")]
    struct GettingStarted;
    #[doc = include_str!("../../../docs/estimates.md")]
    struct Estimates;
    #[doc = include_str!("../../../docs/extending.md")]
    struct Extending;
    #[doc = include_str!("../../../docs/networks.md")]
    struct Networks;
    #[doc = include_str!("../../../docs/fluids.md")]
    struct Fluids;
    #[doc = include_str!("../../../docs/correlations.md")]
    struct Correlations;
}
