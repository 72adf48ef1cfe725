FROM python:3.11-slim

COPY . /source
RUN pip install --no-cache-dir --constraint /source/constraints.txt /source \
    && rm -r /source \
    && useradd --system --create-home incerta \
    && install --directory --owner incerta --mode 700 /data

USER incerta
ENV INCERTA_DATA_DIR=/data
VOLUME /data
EXPOSE 8000
CMD ["incerta", "serve", "--host", "0.0.0.0", "--port", "8000"]
