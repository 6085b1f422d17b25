// Package ftests tests the built binary as sysops and callers use it.
package ftests
