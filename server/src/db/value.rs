//! Maps serde types to columns and back, so that a record's fields are listed once.
//!
//! Columns are `BIGINT`, `TEXT` or `BYTEA`, which mean the same in both databases. A flag is 0 or 1,
//! an id, time or enum is its text, and a list or nested record is JSON.

use serde::de::value::{MapDeserializer, SeqDeserializer};
use serde::de::{DeserializeOwned, IntoDeserializer, Visitor};
use serde::{Deserializer, Serialize, forward_to_deserialize_any};
use serde_json::Error as JsonError;

use crate::error::{Error, Result};

#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    Null,
    Integer(i64),
    Text(String),
    Blob(Vec<u8>),
    /// Only as the parameter of `= ANY($1)`.
    List(Vec<String>),
}

impl Value {
    pub fn of(value: &(impl Serialize + ?Sized)) -> Self {
        // Only a map with keys that are not text fails to serialise, and no column holds one.
        serde_json::to_value(value).map_or(Self::Null, Self::from)
    }

    pub fn list(items: impl IntoIterator<Item: ToString>) -> Self {
        Self::List(items.into_iter().map(|it| it.to_string()).collect())
    }
}

impl From<serde_json::Value> for Value {
    fn from(json: serde_json::Value) -> Self {
        match json {
            serde_json::Value::Null => Self::Null,
            serde_json::Value::Bool(flag) => Self::Integer(flag.into()),
            serde_json::Value::Number(number) => number.as_i64().map_or(Self::Null, Self::Integer),
            serde_json::Value::String(text) => Self::Text(text),
            nested => Self::Text(nested.to_string()),
        }
    }
}

pub struct Rows {
    pub columns: Vec<String>,
    /// Row after row.
    pub values: Vec<Value>,
}

impl Rows {
    pub fn iter(&self) -> impl Iterator<Item = Row<'_>> {
        let rows = self.values.chunks(self.columns.len().max(1));
        rows.map(|values| Row { columns: &self.columns, values })
    }

    /// The values of a query with one column.
    pub fn column<T: DeserializeOwned>(&self) -> Result<Vec<T>> {
        Ok(self.read::<(T,)>()?.into_iter().map(|(value,)| value).collect())
    }

    /// Every row: as a struct by column name, or as a tuple by position.
    pub fn read<T: DeserializeOwned>(&self) -> Result<Vec<T>> {
        self.iter().map(Row::read).collect()
    }
}

#[derive(Clone, Copy)]
pub struct Row<'a> {
    columns: &'a [String],
    values: &'a [Value],
}

impl<'a> Row<'a> {
    /// Each value, with its column's name.
    pub fn cells(self) -> impl Iterator<Item = (&'a String, &'a Value)> {
        self.columns.iter().zip(self.values)
    }

    /// The parts of a row that joins several tables, which columns named `next` divide.
    pub fn parts(self) -> Vec<Self> {
        let mut start = 0;
        let part = |columns: &'a [String]| {
            let values = &self.values[start..start + columns.len()];
            start += columns.len() + 1;
            Self { columns, values }
        };
        self.columns.split(|name| name == "next").map(part).collect()
    }

    /// As [`Row::read`], for a part that an outer join may have left empty.
    pub fn read_if_joined<T: DeserializeOwned>(self) -> Result<Option<T>> {
        (self.values.first() != Some(&Value::Null)).then(|| self.read()).transpose()
    }

    /// The row as a `T`, which may name only some of the columns.
    pub fn read<T: DeserializeOwned>(self) -> Result<T> {
        // serde's message would quote the value.
        T::deserialize(self)
            .map_err(|_| Error::storage(format_args!("a row is no {}", std::any::type_name::<T>())))
    }
}

impl<'de> Deserializer<'de> for Row<'de> {
    type Error = JsonError;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, JsonError> {
        let named = self.columns.iter().map(String::as_str).zip(self.values);
        visitor.visit_map(MapDeserializer::new(named))
    }

    fn deserialize_tuple<V: Visitor<'de>>(
        self,
        _: usize,
        visitor: V,
    ) -> Result<V::Value, JsonError> {
        visitor.visit_seq(SeqDeserializer::new(self.values.iter()))
    }

    forward_to_deserialize_any! {
        bool i8 i16 i32 i64 u8 u16 u32 u64 f32 f64 char str string bytes byte_buf option unit
        unit_struct newtype_struct seq tuple_struct map struct enum identifier ignored_any
    }
}

impl<'de> IntoDeserializer<'de, JsonError> for &'de Value {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}

impl<'de> Deserializer<'de> for &'de Value {
    type Error = JsonError;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, JsonError> {
        match self {
            Value::Null | Value::List(_) => visitor.visit_unit(),
            Value::Integer(number) => visitor.visit_i64(*number),
            Value::Text(text) => visitor.visit_borrowed_str(text),
            Value::Blob(bytes) => visitor.visit_borrowed_bytes(bytes),
        }
    }

    fn deserialize_bool<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, JsonError> {
        visitor.visit_bool(matches!(self, Value::Integer(1)))
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, JsonError> {
        match self {
            Value::Null => visitor.visit_none(),
            _ => visitor.visit_some(self),
        }
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        visitor: V,
    ) -> Result<V::Value, JsonError> {
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &'static str,
        _: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, JsonError> {
        match self {
            Value::Text(name) => visitor.visit_enum(name.as_str().into_deserializer()),
            _ => self.deserialize_any(visitor),
        }
    }

    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, JsonError> {
        match self {
            Value::Text(json) => serde_json::Deserializer::from_str(json).deserialize_any(visitor),
            _ => self.deserialize_any(visitor),
        }
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, JsonError> {
        self.deserialize_map(visitor)
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        _: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, JsonError> {
        self.deserialize_map(visitor)
    }

    forward_to_deserialize_any! {
        i8 i16 i32 i64 u8 u16 u32 u64 f32 f64 char str string bytes byte_buf unit unit_struct
        tuple tuple_struct identifier ignored_any
    }
}
