//! Reads schemas from buffers and files.

use super::boundary::*;
use super::*;
use crate::SchemaBuilder;
use libc::{c_char, c_void, size_t};

/// Reads a schema from the bytes of a file in any format: a policy in TOML or JSON, or an instance
/// in the keyword or matrix format. It opens no file. Messages cite `name`, which may be empty.
///
/// `staff` is NULL, or the bytes of a policy's staff list in CSV. A library built without the
/// `formats` feature gives WSP_ERROR_UNSUPPORTED.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wsp_schema_load(
    name: *const c_char,
    name_length: size_t,
    data: *const c_void,
    data_length: size_t,
    staff: *const c_void,
    staff_length: size_t,
    schema: *mut *mut wsp_schema,
    error: *mut *mut wsp_error,
) -> wsp_status {
    // SAFETY: the header's conventions hold for each pointer.
    unsafe {
        create(("schema", schema), error, || {
            let builder =
                load((name, name_length), (data, data_length), (staff, staff_length), NO_MODEL)?;
            Ok(wsp_schema { schema: builder.build()? })
        })
    }
}

/// As wsp_schema_load, but makes a builder, to which more can be added, such as callbacks. An
/// authorization added later holds even where the policy denies it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wsp_builder_load(
    name: *const c_char,
    name_length: size_t,
    data: *const c_void,
    data_length: size_t,
    staff: *const c_void,
    staff_length: size_t,
    builder: *mut *mut wsp_builder,
    error: *mut *mut wsp_error,
) -> wsp_status {
    // SAFETY: the header's conventions hold for each pointer.
    unsafe {
        create(("builder", builder), error, || {
            load((name, name_length), (data, data_length), (staff, staff_length), NO_MODEL)
                .map(wsp_builder::new)
        })
    }
}

/// As wsp_builder_load, for a policy that takes its tasks and its flow from a BPMN `model`. That
/// stands for any file that the policy names. It needs the `bpmn` feature.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wsp_builder_load_process(
    name: *const c_char,
    name_length: size_t,
    data: *const c_void,
    data_length: size_t,
    staff: *const c_void,
    staff_length: size_t,
    model: *const c_void,
    model_length: size_t,
    builder: *mut *mut wsp_builder,
    error: *mut *mut wsp_error,
) -> wsp_status {
    // SAFETY: the header's conventions hold for each pointer.
    unsafe {
        create(("builder", builder), error, || {
            let (staff, model) = ((staff, staff_length), (model, model_length));
            load((name, name_length), (data, data_length), staff, model).map(wsp_builder::new)
        })
    }
}

/// Reads a schema from the file at `path`, with any staff list and model that it names. Those are
/// looked for from its folder. A file that cannot be read is WSP_ERROR_UNREADABLE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wsp_schema_open(
    path: *const c_char,
    path_length: size_t,
    schema: *mut *mut wsp_schema,
    error: *mut *mut wsp_error,
) -> wsp_status {
    // SAFETY: the header's conventions hold for each pointer.
    unsafe {
        create(("schema", schema), error, || {
            Ok(wsp_schema { schema: formats::open_policy(text("path", path, path_length)?)? })
        })
    }
}

const NO_MODEL: (*const c_void, size_t) = (std::ptr::null(), 0);

unsafe fn load(
    name: (*const c_char, size_t),
    data: (*const c_void, size_t),
    staff: (*const c_void, size_t),
    model: (*const c_void, size_t),
) -> Outcome<SchemaBuilder> {
    // SAFETY: the caller vouches for the pointers.
    unsafe {
        let staff_bytes = array("staff", staff.0.cast(), staff.1)?;
        let staff = (!staff.0.is_null()).then_some(staff_bytes);
        let model_bytes = array("model", model.0.cast(), model.1)?;
        let model = (!model.0.is_null()).then_some(model_bytes);
        formats::read_policy(
            text("name", name.0, name.1)?,
            array("data", data.0.cast(), data.1)?,
            staff,
            model,
        )
    }
}
