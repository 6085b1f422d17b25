// Package fossil carries Lintel's FOSSIL driver, through which DOS doors reach COM1.
package fossil

import _ "embed"

//go:generate nasm -f bin -o fossil.com fossil.asm

// Driver is a DOS .COM program that takes no arguments and stays resident.
// It needs rxdelay:10000 on DOSBox's nullmodem, which otherwise discards input that has waited 20 ms.
//
//go:embed fossil.com
var Driver []byte
