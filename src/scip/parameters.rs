//! Declaring, reading and writing SCIP parameters.

use std::ptr::null_mut;

use super::error::{Error, c_string, check};
use super::handle::{Scip, slice, text};
use super::sys;
use crate::options::{Parameter as Declaration, Value};

/// A parameter of a live SCIP. SCIP stores the value, so no Rust memory is written behind our back.
#[derive(Debug, Clone, Copy)]
pub struct Parameter<'a> {
    scip: Scip<'a>,
    pointer: *mut sys::SCIP_PARAM,
}

impl<'a> Scip<'a> {
    pub fn parameter(self, name: &str) -> Result<Parameter<'a>, Error> {
        // SAFETY: allowed in every stage; the name outlives the call.
        let pointer = unsafe { sys::SCIPgetParam(self.ptr(), c_string(name).as_ptr()) };
        if pointer.is_null() {
            return Err(Error::Parameter {
                name: name.to_owned(),
                cause: "there is no such parameter".into(),
            });
        }
        Ok(Parameter { scip: self, pointer })
    }

    /// All of this SCIP's parameters.
    pub fn parameters(self) -> Vec<Parameter<'a>> {
        // SAFETY: allowed in every stage.
        let pointers = unsafe { slice(sys::SCIPgetParams(self.ptr()), sys::SCIPgetNParams(self.ptr())) };
        pointers.iter().map(|&pointer| Parameter { scip: self, pointer }).collect()
    }

    /// The value of an integer parameter, if it exists.
    pub fn integer(self, name: &str) -> Option<i64> {
        if let Value::Int(value) = self.parameter(name).ok()?.get() { Some(value) } else { None }
    }

    /// The value of a real parameter, if it exists.
    pub fn number(self, name: &str) -> Option<f64> {
        if let Value::Real(value) = self.parameter(name).ok()?.get() { Some(value) } else { None }
    }

    /// Whether this boolean parameter exists and is set.
    pub fn is_on(self, name: &str) -> bool {
        self.parameter(name).is_ok_and(|parameter| parameter.get() == Value::Bool(true))
    }

    /// Adds the parameter, unless SCIP did when it included the separator.
    pub fn declare(self, declaration: &Declaration, default: &Value) -> Result<(), Error> {
        if self.parameter(declaration.name).is_ok() {
            return Ok(());
        }
        let (name, help) = (c_string(declaration.name), c_string(declaration.help));
        let (s, name, help, (least, most)) = (self.ptr(), name.as_ptr(), help.as_ptr(), declaration.range);
        // SAFETY: SCIP copies the strings, and keeps the value itself when given no address for it.
        check(unsafe {
            match default {
                Value::Bool(value) => {
                    sys::SCIPaddBoolParam(s, name, help, null_mut(), 0, (*value).into(), None, null_mut())
                }
                Value::Int(value) => {
                    let (value, least, most) = (*value as i32, least as i32, most as i32);
                    sys::SCIPaddIntParam(s, name, help, null_mut(), 0, value, least, most, None, null_mut())
                }
                Value::Real(value) => {
                    sys::SCIPaddRealParam(s, name, help, null_mut(), 0, *value, least, most, None, null_mut())
                }
                Value::Text(value) => {
                    let value = c_string(value);
                    sys::SCIPaddStringParam(s, name, help, null_mut(), 0, value.as_ptr(), None, null_mut())
                }
                Value::Char(_) => sys::SCIP_PARAMETERWRONGTYPE,
            }
        })
    }
}

impl Parameter<'_> {
    pub fn get(self) -> Value {
        let parameter = self.pointer;
        // SAFETY: a parameter lives as long as its SCIP, and each getter matches the type.
        unsafe {
            match sys::SCIPparamGetType(parameter) {
                sys::SCIP_PARAMTYPE_BOOL => Value::Bool(sys::SCIPparamGetBool(parameter) != 0),
                sys::SCIP_PARAMTYPE_INT => Value::Int(sys::SCIPparamGetInt(parameter).into()),
                sys::SCIP_PARAMTYPE_LONGINT => Value::Int(sys::SCIPparamGetLongint(parameter)),
                sys::SCIP_PARAMTYPE_REAL => Value::Real(sys::SCIPparamGetReal(parameter)),
                sys::SCIP_PARAMTYPE_CHAR => Value::Char(sys::SCIPparamGetChar(parameter) as u8),
                _ => Value::Text(text(sys::SCIPparamGetString(parameter))),
            }
        }
    }

    pub fn is_default(self) -> bool {
        // SAFETY: a parameter lives as long as its SCIP.
        unsafe { sys::SCIPparamIsDefault(self.pointer) != 0 }
    }

    pub fn is_fixed(self) -> bool {
        // SAFETY: a parameter lives as long as its SCIP.
        unsafe { sys::SCIPparamIsFixed(self.pointer) != 0 }
    }

    /// Says why the parameter cannot take the value, if so.
    pub fn validate(self, value: &Value) -> Result<(), Error> {
        if *value == self.get() {
            return Ok(());
        }
        if self.is_fixed() {
            return Err(self.error("it is fixed".into()));
        }
        let (s, p) = (self.scip.ptr(), self.pointer);
        let within = |value: f64, least: f64, most: f64| {
            let is_within = (least..=most).contains(&value);
            if is_within { Ok(()) } else { Err(format!("{value} is not between {least:?} and {most:?}")) }
        };
        // SAFETY: a parameter lives as long as its SCIP, and each getter matches the type.
        let result = unsafe {
            match (sys::SCIPparamGetType(p), value) {
                (sys::SCIP_PARAMTYPE_BOOL, Value::Bool(_)) => Ok(()),
                (sys::SCIP_PARAMTYPE_INT, &Value::Int(value)) => {
                    within(value as f64, sys::SCIPparamGetIntMin(p).into(), sys::SCIPparamGetIntMax(p).into())
                }
                (sys::SCIP_PARAMTYPE_LONGINT, &Value::Int(value)) => within(
                    value as f64,
                    sys::SCIPparamGetLongintMin(p) as f64,
                    sys::SCIPparamGetLongintMax(p) as f64,
                ),
                (sys::SCIP_PARAMTYPE_REAL, &Value::Real(value)) => {
                    within(value, sys::SCIPparamGetRealMin(p), sys::SCIPparamGetRealMax(p))
                }
                (sys::SCIP_PARAMTYPE_CHAR, &Value::Char(value))
                    if sys::SCIPisCharParamValid(s, p, value as _) != 0 =>
                {
                    Ok(())
                }
                (sys::SCIP_PARAMTYPE_STRING, Value::Text(value))
                    if !value.contains(['\0', '\x08', '\x0b', '\x0c', '\n', '\r']) =>
                {
                    Ok(())
                }
                _ => Err(format!("{value} is not an allowed value")),
            }
        };
        result.map_err(|cause| self.error(cause))
    }

    pub fn set(self, value: &Value) -> Result<(), Error> {
        self.validate(value)?;
        if *value == self.get() {
            return Ok(());
        }
        let (s, p) = (self.scip.ptr(), self.pointer);
        // SAFETY: allowed in every stage; the value has the parameter's type and SCIP copies strings.
        check(unsafe {
            match value {
                Value::Bool(value) => sys::SCIPchgBoolParam(s, p, (*value).into()),
                Value::Int(value) if sys::SCIPparamGetType(p) == sys::SCIP_PARAMTYPE_INT => {
                    sys::SCIPchgIntParam(s, p, *value as i32)
                }
                Value::Int(value) => sys::SCIPchgLongintParam(s, p, *value),
                Value::Real(value) => sys::SCIPchgRealParam(s, p, *value),
                Value::Char(value) => sys::SCIPchgCharParam(s, p, *value as _),
                Value::Text(value) => sys::SCIPchgStringParam(s, p, c_string(value).as_ptr()),
            }
        })
    }

    pub fn name(self) -> String {
        // SAFETY: a parameter and its name live as long as their SCIP.
        unsafe { text(sys::SCIPparamGetName(self.pointer)) }
    }

    pub fn error(self, cause: String) -> Error {
        Error::Parameter { name: self.name(), cause }
    }
}
