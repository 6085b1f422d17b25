//go:build !linux

package service

import "errors"

func become(identity) error { return errors.New("the service is for Linux only") }
