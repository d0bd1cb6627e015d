//! Calls C functions the way the header's conventions ask. The fuzz target shares this file.

use libc::c_void;
use std::ptr::null_mut;
use wsp::ffi::*;

/// A status other than `WSP_OK`, and the error's message.
pub type Failure = (wsp_status, String);

/// Calls a function with an `error` as its last argument. An argument written `[list]` stands for
/// a pointer and a length.
macro_rules! call {
    ($function:expr, $($arguments:tt)*) => { call!(@ $function; (); $($arguments)*) };
    (@ $function:expr; ($($done:tt)*); [$list:expr] $(, $($rest:tt)*)?) => {{
        let list = &$list;
        call!(@ $function; ($($done)* list.as_ptr().cast(), list.len(),); $($($rest)*)?)
    }};
    (@ $function:expr; ($($done:tt)*); $next:expr $(, $($rest:tt)*)?) => {
        call!(@ $function; ($($done)* $next,); $($($rest)*)?)
    };
    (@ $function:expr; ($($done:tt)*);) => {
        // SAFETY: the tests pass only NULL, live handles, and arrays of the stated length.
        $crate::call::outcome(|error| unsafe { $function($($done)* error) })
    };
}

pub fn outcome(call: impl FnOnce(*mut *mut wsp_error) -> wsp_status) -> Result<(), Failure> {
    let (mut error, mut length) = (null_mut(), 0);
    let status = call(&mut error);
    assert_eq!(error.is_null(), status == WSP_OK);
    if status == WSP_OK {
        return Ok(());
    }
    // SAFETY: the error is live until freed here, and its message has this length and a NUL.
    unsafe {
        let text = wsp_error_message(error, &mut length);
        let bytes = std::slice::from_raw_parts(text.cast::<u8>(), length + 1);
        let message = str::from_utf8(bytes).unwrap().strip_suffix('\0').unwrap().to_owned();
        wsp_error_free(error);
        Err((status, message))
    }
}

/// A handle, perhaps NULL, that frees itself.
pub struct Owned<T>(pub *mut T, unsafe extern "C" fn(*mut T));

// SAFETY: the header lets handles move between threads, and refuses calls that overlap.
unsafe impl<T> Send for Owned<T> {}
// SAFETY: as above.
unsafe impl<T> Sync for Owned<T> {}

impl<T> Owned<T> {
    pub fn null(free: unsafe extern "C" fn(*mut T)) -> Self {
        Self(null_mut(), free)
    }

    pub fn make(
        free: unsafe extern "C" fn(*mut T),
        make: impl FnOnce(&mut *mut T) -> Result<(), Failure>,
    ) -> Result<Self, Failure> {
        let mut made = std::ptr::dangling_mut();
        let outcome = make(&mut made);
        assert_eq!(made.is_null(), outcome.is_err());
        outcome.map(|()| Self(made, free))
    }
}

impl<T> Drop for Owned<T> {
    fn drop(&mut self) {
        // SAFETY: it is NULL or live, and this is its own free function.
        unsafe { self.1(self.0) }
    }
}

impl Owned<wsp_report> {
    pub fn findings(&self) -> &[wsp_finding] {
        let mut count = 0;
        // SAFETY: the findings live as long as the report.
        unsafe { borrowed(wsp_report_findings(self.0, &mut count), count) }
    }

    pub fn plans(&self, tasks: usize) -> Vec<Vec<u32>> {
        let mut count = 0;
        // SAFETY: the plans live as long as the report, whose schema has this many tasks.
        let users = unsafe { borrowed(wsp_report_plans(self.0, &mut count), count * tasks) };
        (0..count).map(|plan| users[plan * tasks..][..tasks].to_vec()).collect()
    }

    pub fn text(&self, finding: usize) -> Result<String, Failure> {
        text(|text, room, length| call!(wsp_report_text, self.0, finding, text, room, length))
    }
}

unsafe fn borrowed<'a, T>(start: *const T, length: usize) -> &'a [T] {
    // SAFETY: the caller vouches for a list that is not empty.
    if length == 0 { &[] } else { unsafe { std::slice::from_raw_parts(start, length) } }
}

/// Asks for a text's length, then for the text.
pub fn text(
    copy: impl Fn(*mut libc::c_char, usize, &mut usize) -> Result<(), Failure>,
) -> Result<String, Failure> {
    let mut length = 0;
    match copy(null_mut(), 0, &mut length).unwrap_err() {
        (WSP_ERROR_NO_ROOM, _) => {}
        failure => return Err(failure),
    }
    let mut bytes = vec![0xff; length + 1];
    copy(bytes.as_mut_ptr().cast(), bytes.len(), &mut length)?;
    assert_eq!((bytes.pop(), bytes.len()), (Some(0), length));
    Ok(String::from_utf8(bytes).unwrap())
}

/// Runs a call that gives an answer. A failure must overwrite an earlier "allow".
pub fn answer(
    ask: impl FnOnce(&mut wsp_answer) -> Result<(), Failure>,
) -> Result<wsp_answer, Failure> {
    let mut answer = wsp_answer { verdict: WSP_ALLOW, ..wsp_answer::default() };
    let outcome = ask(&mut answer);
    assert!(outcome.is_ok() || answer.verdict == WSP_UNKNOWN);
    outcome.map(|()| answer)
}

pub type Analysis = (wsp_answer, Owned<wsp_report>);

/// Runs a call that gives an answer and a report.
pub fn analysis(
    ask: impl FnOnce(&mut wsp_answer, &mut *mut wsp_report) -> Result<(), Failure>,
) -> Result<Analysis, Failure> {
    let mut found = None;
    let report = Owned::make(wsp_report_free, |report| {
        answer(|answer| ask(answer, report)).map(|answer| found = Some(answer))
    })?;
    Ok((found.unwrap(), report))
}

pub fn judgement(accept: bool) -> u32 {
    if accept { WSP_ACCEPT } else { WSP_REJECT }
}

/// Adds a callback whose context is `judge`, which the destructor drops.
pub fn add_closure<Judge: Fn(&[u8]) -> u32 + Send + Sync + 'static>(
    builder: &Owned<wsp_builder>,
    scope: &[u32],
    flags: u32,
    judge: Judge,
) -> Result<(), Failure> {
    unsafe extern "C" fn run<Judge: Fn(&[u8]) -> u32>(
        context: *mut c_void,
        pattern: *const u8,
        length: usize,
    ) -> u32 {
        // SAFETY: the context is the boxed closure, and the pattern has this length.
        unsafe { (*context.cast::<Judge>())(std::slice::from_raw_parts(pattern, length)) }
    }
    unsafe extern "C" fn destroy<Judge>(context: *mut c_void) {
        // SAFETY: the library destroys a context once.
        drop(unsafe { Box::from_raw(context.cast::<Judge>()) });
    }
    let context = Box::into_raw(Box::new(judge)).cast();
    let (run, destroy): (wsp_callback, wsp_destructor) =
        (Some(run::<Judge>), Some(destroy::<Judge>));
    call!(wsp_builder_add_callback, builder.0, [scope], run, context, destroy, flags, null_mut())
}
