//! The two evdev requests that the `evdev` crate does not offer.
#![allow(unsafe_code)]

use std::io;
use std::os::fd::{AsRawFd, BorrowedFd};

const EVDEV_IOCTL_TYPE: u32 = b'E' as u32;

/// `EVIOCGMTSLOTS`: reads the current value of one axis in each of the first `slots` slots.
pub fn slot_values(device: BorrowedFd<'_>, code: u16, slots: usize) -> io::Result<Vec<i32>> {
    let mut buffer = vec![0_i32; slots + 1];
    buffer[0] = code.into();
    let request = rustix::ioctl::opcode::from_components(
        rustix::ioctl::Direction::Read,
        EVDEV_IOCTL_TYPE as u8,
        0x0a,
        size_of_val(buffer.as_slice()),
    );
    // SAFETY: the request carries the buffer's length in bytes, and the kernel writes no more.
    status_to_result(unsafe {
        libc::ioctl(device.as_raw_fd(), request as _, buffer.as_mut_ptr())
    })?;
    buffer.remove(0);
    Ok(buffer)
}

/// `EVIOCSCLOCKID`: makes the kernel stamp events with `CLOCK_MONOTONIC`, which never jumps.
pub fn use_monotonic_clock(device: BorrowedFd<'_>) -> io::Result<()> {
    let clock: libc::c_int = libc::CLOCK_MONOTONIC;
    let request = libc::_IOW::<libc::c_int>(EVDEV_IOCTL_TYPE, 0xa0);
    // SAFETY: the kernel reads one int through the pointer, which outlives the call.
    status_to_result(unsafe { libc::ioctl(device.as_raw_fd(), request, &raw const clock) })
}

fn status_to_result(status: libc::c_int) -> io::Result<()> {
    if status < 0 { Err(io::Error::last_os_error()) } else { Ok(()) }
}
