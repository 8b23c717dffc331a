#include "config/tls.h"

#include "io/tls.h"

void config_check_tls(struct reader *reader, const struct section *section)
{
    const struct config *config = reader->config;
    const struct entry *listen = document_find(section, "tls-listen");
    const struct entry *certificate = document_find(section, "tls-certificate");
    const struct entry *key = document_find(section, "tls-key");
    const struct entry *file = certificate != NULL ? certificate : key;
    struct error error;

    if (listen == NULL) {
        if (file != NULL)
            mistakes_add(&reader->mistakes, file->line,
                         "%s does nothing without tls-listen", file->key);
    } else if (certificate == NULL || key == NULL) {
        mistakes_add(&reader->mistakes, listen->line,
                     "tls-listen needs both tls-certificate and tls-key");
    } else if (config->tls_certificate != NULL && config->tls_key != NULL) {
        struct tls_identity *identity =
            tls_identity_load(config->tls_certificate, config->tls_key, &error);

        if (identity == NULL)
            mistakes_add(&reader->mistakes, certificate->line, "%s", error.text);
        tls_identity_free(identity);
    }
}
