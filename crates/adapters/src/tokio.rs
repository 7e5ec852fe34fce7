//! The same adapters for tokio's `AsyncRead` and `AsyncWrite`.
//!
//! They wrap the blocking adapters around a stream that turns `Pending` into `WouldBlock`. The poll
//! that completes a block also codes it, or waits for the thread that does. With large blocks, give
//! them a task that may be busy for that long. Pin a stream that is not `Unpin` in a `Box`.

use std::io::{self, BufRead, Read, Write};
use std::pin::Pin;
use std::task::{Context, Poll, Waker, ready};

use ::tokio::io::{AsyncBufRead, AsyncRead, AsyncWrite, ReadBuf};
use codec::Core;

/// An asynchronous stream behind the blocking traits.
#[derive(Debug)]
struct Polled<S> {
    stream: S,
    waker: Waker,
}

/// Marks a `WouldBlock` after which the task will be woken, unlike one that the stream returned.
#[derive(Debug)]
struct Pending;

impl std::fmt::Display for Pending {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("the stream is not ready")
    }
}

impl std::error::Error for Pending {}

impl<S: Unpin> Polled<S> {
    fn new(stream: S) -> Self {
        Self { stream, waker: Waker::noop().clone() }
    }

    fn poll<T>(
        &mut self,
        call: impl FnOnce(Pin<&mut S>, &mut Context<'_>) -> Poll<io::Result<T>>,
    ) -> io::Result<T> {
        match call(Pin::new(&mut self.stream), &mut Context::from_waker(&self.waker)) {
            Poll::Ready(outcome) => outcome,
            Poll::Pending => Err(io::Error::new(io::ErrorKind::WouldBlock, Pending)),
        }
    }
}

fn as_poll<T>(outcome: io::Result<T>) -> Poll<io::Result<T>> {
    match outcome {
        Err(error) if error.get_ref().is_some_and(|cause| cause.is::<Pending>()) => Poll::Pending,
        outcome => Poll::Ready(outcome),
    }
}

impl<R: AsyncRead + Unpin> Read for Polled<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut buffer = ReadBuf::new(buffer);
        self.poll(|stream, context| stream.poll_read(context, &mut buffer))?;
        Ok(buffer.filled().len())
    }
}

impl<W: AsyncWrite + Unpin> Write for Polled<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.poll(|stream, context| stream.poll_write(context, bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.poll(AsyncWrite::poll_flush)
    }
}

/// Reads the output of a core whose input is all of an `AsyncRead`.
#[derive(Debug)]
pub struct Reader<C, R>(crate::Reader<C, Polled<R>>);

impl<C: Core, R: AsyncRead + Unpin> Reader<C, R> {
    /// An adapter for all of `reader`. A decoder reads joined streams as one.
    pub fn new(reader: R, options: &C::Options) -> Self {
        Self(crate::Reader::new(Polled::new(reader), options))
    }

    /// The reader.
    pub fn get_ref(&self) -> &R {
        &self.0.get_ref().stream
    }

    /// The reader. Bytes that were read ahead are lost.
    pub fn into_inner(self) -> R {
        self.0.into_parts().1.stream
    }
}

impl<C: Core + Unpin, R: AsyncRead + Unpin> AsyncBufRead for Reader<C, R> {
    fn poll_fill_buf(self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<io::Result<&[u8]>> {
        let reader = &mut self.get_mut().0;
        reader.get_mut().waker.clone_from(context.waker());
        as_poll(reader.fill_buf())
    }

    fn consume(self: Pin<&mut Self>, count: usize) {
        self.get_mut().0.consume(count);
    }
}

impl<C: Core + Unpin, R: AsyncRead + Unpin> AsyncRead for Reader<C, R> {
    fn poll_read(
        mut self: Pin<&mut Self>,
        context: &mut Context<'_>,
        buffer: &mut ReadBuf<'_>,
    ) -> Poll<io::Result<()>> {
        let waiting = ready!(self.as_mut().poll_fill_buf(context))?;
        let count = waiting.len().min(buffer.remaining());
        buffer.put_slice(&waiting[..count]);
        self.consume(count);
        Poll::Ready(Ok(()))
    }
}

/// Passes what is written to it through a core, and writes the result. `shutdown` ends the stream.
#[derive(Debug)]
pub struct Writer<C, W> {
    inner: crate::Writer<C, Polled<W>>,
    /// The inner writer is not flushed again once it has begun to shut down.
    is_finished: bool,
}

impl<C: Core, W: AsyncWrite + Unpin> Writer<C, W> {
    /// An adapter in front of `writer`. A decoder takes joined streams as one.
    pub fn new(writer: W, options: &C::Options) -> Self {
        Self { inner: crate::Writer::new(Polled::new(writer), options), is_finished: false }
    }

    /// The writer.
    pub fn get_ref(&self) -> &W {
        &self.inner.get_ref().stream
    }

    /// The writer. The stream is whole only if `shutdown` has succeeded.
    pub fn into_inner(self) -> W {
        self.inner.into_parts().1.stream
    }

    fn waking(&mut self, context: &Context<'_>) -> &mut crate::Writer<C, Polled<W>> {
        self.inner.get_mut().waker.clone_from(context.waker());
        &mut self.inner
    }
}

impl<C: Core + Unpin, W: AsyncWrite + Unpin> AsyncWrite for Writer<C, W> {
    fn poll_write(
        mut self: Pin<&mut Self>,
        context: &mut Context<'_>,
        bytes: &[u8],
    ) -> Poll<io::Result<usize>> {
        as_poll(self.waking(context).write(bytes))
    }

    fn poll_flush(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        as_poll(self.waking(context).flush())
    }

    fn poll_shutdown(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        if !self.is_finished {
            ready!(as_poll(self.waking(context).try_finish().map_err(Into::into)))?;
            self.is_finished = true;
        }
        Pin::new(&mut self.inner.get_mut().stream).poll_shutdown(context)
    }
}
