//! What the script calls. A message passes through one buffer, which Rust owns, so no pointer is ever followed here.

#![expect(unsafe_code, reason = "an export needs `no_mangle`; there is no unsafe block")]

use std::cell::RefCell;

thread_local! {
    static MESSAGE: RefCell<Vec<u8>> = const { RefCell::new(Vec::new()) };
}

/// Makes the buffer this long, keeping what it holds, and gives its address.
#[unsafe(no_mangle)]
extern "C" fn heatlab_buffer(length: usize) -> *mut u8 {
    MESSAGE.with_borrow_mut(|message| {
        message.resize(length, 0);
        message.as_mut_ptr()
    })
}

/// Replaces the request in the buffer with its response, and gives the length of that.
#[unsafe(no_mangle)]
extern "C" fn heatlab_respond() -> usize {
    let response = crate::respond(&MESSAGE.take()).to_string().into_bytes();
    let length = response.len();
    MESSAGE.set(response);
    length
}
