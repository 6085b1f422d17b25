// Package lazy compiles the tools' many patterns only when they are used. Each caller's DOS
// is a process of this binary, and would otherwise pay for them in time and memory.
package lazy

import (
	"regexp"
	"sync"
)

// Regexp is regexp.MustCompile at the first call of its result.
func Regexp(pattern string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(pattern) })
}
