//go:build bench

package main

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"net"
	"os"
	"slices"
	"time"

	authv3 "github.com/envoyproxy/go-control-plane/envoy/service/auth/v3"
	"golang.org/x/net/http2"
	"golang.org/x/net/http2/hpack"
	"golang.org/x/sync/errgroup"
)

// As from an Envoy with four workers. So few calls fit the server's window for the connection.
const connections, callsInFlight = 4, 8

// loadGRPC writes frames itself, because a gRPC client is no faster than the server.
func loadGRPC(addr, duration, file string) error {
	length, err := time.ParseDuration(duration)
	if err != nil {
		return err
	}
	request, err := os.ReadFile(file)
	if err != nil {
		return err
	}
	message := append(binary.BigEndian.AppendUint32([]byte{0}, uint32(len(request))), request...)
	var callers [connections]caller
	var running errgroup.Group
	start := time.Now()
	for i := range callers {
		running.Go(func() error { return callers[i].run(addr, message, start.Add(length)) })
	}
	if err := running.Wait(); err != nil {
		return err
	}
	elapsed := time.Since(start)
	var latencies []time.Duration
	for i := range callers {
		latencies = append(latencies, callers[i].latencies...)
	}
	slices.Sort(latencies)
	fmt.Println("result", len(latencies), elapsed.Microseconds(), 0, latencies[len(latencies)*99/100].Microseconds())
	return nil
}

// caller keeps one connection busy.
type caller struct {
	framer    *http2.Framer
	encoder   *hpack.Encoder
	block     bytes.Buffer
	stream    uint32
	sentAt    map[uint32]time.Time
	latencies []time.Duration
}

func (c *caller) run(addr string, message []byte, end time.Time) error {
	conn, err := net.Dial("tcp", addr)
	if err != nil {
		return err
	}
	defer conn.Close()
	in, out := bufio.NewReaderSize(conn, 64<<10), bufio.NewWriterSize(conn, 64<<10)
	c.framer, c.encoder, c.stream, c.sentAt = http2.NewFramer(out, in), hpack.NewEncoder(&c.block), 1, map[uint32]time.Time{}
	_, err = out.WriteString(http2.ClientPreface)
	err = errors.Join(err, conn.SetDeadline(end.Add(5*time.Second)), c.framer.WriteSettings(), c.framer.WriteWindowUpdate(0, 1<<30))
	for err == nil {
		for len(c.sentAt) < callsInFlight && time.Now().Before(end) {
			err = errors.Join(err, c.call(message))
		}
		if len(c.sentAt) == 0 {
			break
		}
		if in.Buffered() == 0 {
			err = errors.Join(err, out.Flush())
		}
		err = errors.Join(err, c.read())
	}
	return err
}

func (c *caller) call(message []byte) error {
	c.block.Reset()
	for _, field := range []hpack.HeaderField{
		{Name: ":method", Value: "POST"}, {Name: ":scheme", Value: "http"}, {Name: ":path", Value: authv3.Authorization_Check_FullMethodName},
		{Name: ":authority", Value: "sealgate"}, {Name: "te", Value: "trailers"}, {Name: "grpc-timeout", Value: "5000m"},
		{Name: "content-type", Value: "application/grpc"},
	} {
		if err := c.encoder.WriteField(field); err != nil {
			return err
		}
	}
	stream := c.stream
	c.stream, c.sentAt[stream] = stream+2, time.Now()
	return errors.Join(
		c.framer.WriteHeaders(http2.HeadersFrameParam{StreamID: stream, BlockFragment: c.block.Bytes(), EndHeaders: true}),
		c.framer.WriteData(stream, true, message))
}

// read counts a call when its message arrives. A failed call ends without one.
func (c *caller) read() error {
	frame, err := c.framer.ReadFrame()
	switch frame := frame.(type) {
	case *http2.DataFrame:
		c.latencies = append(c.latencies, time.Since(c.sentAt[frame.StreamID]))
		delete(c.sentAt, frame.StreamID)
	case *http2.HeadersFrame:
		if _, unanswered := c.sentAt[frame.StreamID]; unanswered && frame.StreamEnded() {
			return errors.New("a call failed")
		}
	case *http2.SettingsFrame:
		if !frame.IsAck() {
			return c.framer.WriteSettingsAck()
		}
	case *http2.PingFrame:
		return c.framer.WritePing(true, frame.Data)
	case *http2.GoAwayFrame, *http2.RSTStreamFrame:
		return fmt.Errorf("the server sent %v", frame)
	}
	return err
}
