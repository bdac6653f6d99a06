# Pushing a tag such as v1.2.3 publishes the SD card image, the executable and the signed update.
# The secret PIKA_SIGNING_KEY holds the file from "pika release key". Without it, the image has updates off.
name: Release

on:
  push:
    tags: ["v[0-9]*"]

permissions:
  contents: write

jobs:
  release:
    runs-on: ubuntu-24.04
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
          # test/releases runs the earlier releases from the history.
          fetch-depth: 0

      - uses: actions/setup-node@v4
        with:
          node-version: 22

      - name: Install the tools
        run: sudo apt-get update && sudo apt-get install -y binutils debian-archive-keyring e2fsprogs fdisk mosquitto mtools xz-utils

      - name: Test the updater, the way back and the bake
        run: npm test -- test/update/ test/releases/ test/image/image.test.ts

      - name: Build the executable
        run: npm run build -- --arch arm64 --version "${GITHUB_REF_NAME#v}" --out dist/release

      - name: Sign the update
        id: sign
        env:
          SIGNING_KEY: ${{ secrets.PIKA_SIGNING_KEY }}
          ROLLOUT: ${{ vars.PIKA_ROLLOUT || 100 }}
        run: |
          if [ -z "$SIGNING_KEY" ]; then
            echo "::warning::There is no secret PIKA_SIGNING_KEY, so no update is published and the image has updates off."
            exit 0
          fi
          key=$RUNNER_TEMP/signing.pem
          trap 'rm -f "$key"' EXIT
          (umask 077 && printenv SIGNING_KEY >"$key")
          ./pika release make "${GITHUB_REF_NAME#v}" --key "$key" --rollout "$ROLLOUT" \
            --executable dist/release/pika-linux-arm64
          echo "public-key=$(./pika release key "$key")" >>"$GITHUB_OUTPUT"

      - name: Bake the image
        env:
          PUBLIC_KEY: ${{ steps.sign.outputs.public-key }}
        run: |
          releases=$GITHUB_SERVER_URL/$GITHUB_REPOSITORY/releases
          npm run image -- --version "${GITHUB_REF_NAME#v}" --executable dist/release/pika-linux-arm64 \
            --out dist/release --hosted-at "$releases/download/$GITHUB_REF_NAME" \
            --update-url "$releases/latest/download" ${PUBLIC_KEY:+--public-key "$PUBLIC_KEY"}

      # gh keeps the release a draft until every file is up. Devices follow "latest", which is never a pre-release.
      - name: Publish
        env:
          GH_TOKEN: ${{ github.token }}
        run: |
          gh release create "$GITHUB_REF_NAME" dist/release/* --verify-tag --generate-notes \
            --prerelease=${{ contains(github.ref_name, '-') }}
