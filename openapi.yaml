info:
  description: 'Stateless regression: one request carries the data and the question.'
  title: regressd
  version: 0.1.0
security:
- bearer: []
- {}
paths:
  /agreement:
    post:
      operationId: agreement
      tags:
      - analyses
      summary: Agreement of two methods of measurement
      description: Agreement of two methods of measurement.
      parameters:
      - name: Content-Encoding
        in: header
        description: How the body is compressed, if it is.
        schema:
          type: string
          enum:
          - identity
          - gzip
          - deflate
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/AgreementRequest'
            example:
              formula: candidate ~ reference
              error_sd:
                x: 0.1
                y: 0.15
              decision_levels:
              - 7
              data:
                reference:
                - 3.1
                - 4.4
                - 5.0
                - 5.8
                - 6.9
                - 8.3
                - 9.6
                - 11.2
                - 13.5
                - 16.0
                candidate:
                - 3.4
                - 4.5
                - 5.4
                - 5.9
                - 7.4
                - 8.6
                - 10.3
                - 11.6
                - 14.3
                - 16.7
          multipart/form-data:
            schema:
              type: object
              properties:
                data:
                  type: string
                  format: binary
                  description: A data file. Its content tells its format.
                options:
                  type: string
                  description: The other options, as a JSON object. Each may be a form field of its own instead.
      responses:
        '200':
          description: The answer.
          headers:
            Regressd-Warnings:
              description: The codes of the answer's warnings, if any.
              schema:
                type: string
            X-Request-Id:
              description: The request's id in the service's log.
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/AgreementResponse'
            text/plain:
              schema:
                type: string
            text/csv:
              schema:
                type: string
            text/html:
              schema:
                type: string
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '406':
          $ref: '#/components/responses/Problem406'
        '408':
          $ref: '#/components/responses/Problem408'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '503':
          $ref: '#/components/responses/Problem503'
  /anova:
    post:
      operationId: anova
      tags:
      - analyses
      summary: Analysis of variance and covariance
      description: Analysis of variance and covariance.
      parameters:
      - name: Content-Encoding
        in: header
        description: How the body is compressed, if it is.
        schema:
          type: string
          enum:
          - identity
          - gzip
          - deflate
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/AnovaRequest'
            example:
              formula: post ~ iq + dexterity + group
              data:
                post:
                - 35
                - 27
                - 32
                - 29
                - 27
                - 38
                - 25
                - 36
                - 35
                - 31
                - 27
                - 35
                - 19
                - 17
                - 32
                iq:
                - 120
                - 98
                - 102
                - 106
                - 94
                - 123
                - 96
                - 108
                - 115
                - 128
                - 90
                - 110
                - 94
                - 95
                - 116
                dexterity:
                - 38
                - 28
                - 32
                - 22
                - 30
                - 43
                - 31
                - 46
                - 40
                - 35
                - 27
                - 31
                - 25
                - 24
                - 33
                group:
                - g1
                - g1
                - g1
                - g1
                - g1
                - g2
                - g2
                - g2
                - g2
                - g2
                - g3
                - g3
                - g3
                - g3
                - g3
          multipart/form-data:
            schema:
              type: object
              properties:
                data:
                  type: string
                  format: binary
                  description: A data file. Its content tells its format.
                options:
                  type: string
                  description: The other options, as a JSON object. Each may be a form field of its own instead.
      responses:
        '200':
          description: The answer.
          headers:
            Regressd-Warnings:
              description: The codes of the answer's warnings, if any.
              schema:
                type: string
            X-Request-Id:
              description: The request's id in the service's log.
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/AnovaResponse'
            text/plain:
              schema:
                type: string
            text/csv:
              schema:
                type: string
            text/html:
              schema:
                type: string
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '406':
          $ref: '#/components/responses/Problem406'
        '408':
          $ref: '#/components/responses/Problem408'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '503':
          $ref: '#/components/responses/Problem503'
  /batch:
    post:
      operationId: batch
      tags:
      - analyses
      summary: Several analyses of one upload, for each group of its rows
      description: Several analyses of one upload, for each group of its rows.
      parameters:
      - name: Content-Encoding
        in: header
        description: How the body is compressed, if it is.
        schema:
          type: string
          enum:
          - identity
          - gzip
          - deflate
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/BatchRequest'
            example:
              by:
              - group
              analyses:
              - fit:
                  formula: post ~ iq
              - describe:
                  columns:
                  - post
              data:
                post:
                - 35
                - 27
                - 32
                - 29
                - 27
                - 38
                - 25
                - 36
                - 35
                - 31
                - 27
                - 35
                - 19
                - 17
                - 32
                iq:
                - 120
                - 98
                - 102
                - 106
                - 94
                - 123
                - 96
                - 108
                - 115
                - 128
                - 90
                - 110
                - 94
                - 95
                - 116
                dexterity:
                - 38
                - 28
                - 32
                - 22
                - 30
                - 43
                - 31
                - 46
                - 40
                - 35
                - 27
                - 31
                - 25
                - 24
                - 33
                group:
                - g1
                - g1
                - g1
                - g1
                - g1
                - g2
                - g2
                - g2
                - g2
                - g2
                - g3
                - g3
                - g3
                - g3
                - g3
          multipart/form-data:
            schema:
              type: object
              properties:
                data:
                  type: string
                  format: binary
                  description: A data file. Its content tells its format.
                options:
                  type: string
                  description: The other options, as a JSON object. Each may be a form field of its own instead.
      responses:
        '200':
          description: The answer.
          headers:
            Regressd-Warnings:
              description: The codes of the answer's warnings, if any.
              schema:
                type: string
            X-Request-Id:
              description: The request's id in the service's log.
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/BatchResponse'
            text/plain:
              schema:
                type: string
            text/csv:
              schema:
                type: string
            text/html:
              schema:
                type: string
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '406':
          $ref: '#/components/responses/Problem406'
        '408':
          $ref: '#/components/responses/Problem408'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '503':
          $ref: '#/components/responses/Problem503'
  /describe:
    post:
      operationId: describe
      tags:
      - analyses
      summary: Summaries of columns, and their correlations
      description: Summaries of columns, and their correlations.
      parameters:
      - name: Content-Encoding
        in: header
        description: How the body is compressed, if it is.
        schema:
          type: string
          enum:
          - identity
          - gzip
          - deflate
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/DescribeRequest'
            example:
              include:
              - correlation
              - eigen
              data:
                x1:
                - 7
                - 1
                - 11
                - 11
                - 7
                - 11
                - 3
                - 1
                - 2
                - 21
                - 1
                - 11
                - 10
                x2:
                - 26
                - 29
                - 56
                - 31
                - 52
                - 55
                - 71
                - 31
                - 54
                - 47
                - 40
                - 66
                - 68
                x3:
                - 6
                - 15
                - 8
                - 8
                - 6
                - 9
                - 17
                - 22
                - 18
                - 4
                - 23
                - 9
                - 8
                x4:
                - 60
                - 52
                - 20
                - 47
                - 33
                - 22
                - 6
                - 44
                - 22
                - 26
                - 34
                - 12
                - 12
                y:
                - 78.5
                - 74.3
                - 104.3
                - 87.6
                - 95.9
                - 109.2
                - 102.7
                - 72.5
                - 93.1
                - 115.9
                - 83.8
                - 113.3
                - 109.4
          multipart/form-data:
            schema:
              type: object
              properties:
                data:
                  type: string
                  format: binary
                  description: A data file. Its content tells its format.
                options:
                  type: string
                  description: The other options, as a JSON object. Each may be a form field of its own instead.
      responses:
        '200':
          description: The answer.
          headers:
            Regressd-Warnings:
              description: The codes of the answer's warnings, if any.
              schema:
                type: string
            X-Request-Id:
              description: The request's id in the service's log.
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/DescribeResponse'
            text/plain:
              schema:
                type: string
            text/csv:
              schema:
                type: string
            text/html:
              schema:
                type: string
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '406':
          $ref: '#/components/responses/Problem406'
        '408':
          $ref: '#/components/responses/Problem408'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '503':
          $ref: '#/components/responses/Problem503'
  /diagnostics:
    post:
      operationId: diagnostics
      tags:
      - analyses
      summary: 'Regression diagnostics: cases, assumptions and collinearity'
      description: 'Regression diagnostics: cases, assumptions and collinearity.'
      parameters:
      - name: Content-Encoding
        in: header
        description: How the body is compressed, if it is.
        schema:
          type: string
          enum:
          - identity
          - gzip
          - deflate
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/DiagnosticsRequest'
            example:
              formula: y ~ x1 + x2
              data:
                x1:
                - 7
                - 1
                - 11
                - 11
                - 7
                - 11
                - 3
                - 1
                - 2
                - 21
                - 1
                - 11
                - 10
                x2:
                - 26
                - 29
                - 56
                - 31
                - 52
                - 55
                - 71
                - 31
                - 54
                - 47
                - 40
                - 66
                - 68
                x3:
                - 6
                - 15
                - 8
                - 8
                - 6
                - 9
                - 17
                - 22
                - 18
                - 4
                - 23
                - 9
                - 8
                x4:
                - 60
                - 52
                - 20
                - 47
                - 33
                - 22
                - 6
                - 44
                - 22
                - 26
                - 34
                - 12
                - 12
                y:
                - 78.5
                - 74.3
                - 104.3
                - 87.6
                - 95.9
                - 109.2
                - 102.7
                - 72.5
                - 93.1
                - 115.9
                - 83.8
                - 113.3
                - 109.4
          multipart/form-data:
            schema:
              type: object
              properties:
                data:
                  type: string
                  format: binary
                  description: A data file. Its content tells its format.
                options:
                  type: string
                  description: The other options, as a JSON object. Each may be a form field of its own instead.
      responses:
        '200':
          description: The answer.
          headers:
            Regressd-Warnings:
              description: The codes of the answer's warnings, if any.
              schema:
                type: string
            X-Request-Id:
              description: The request's id in the service's log.
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/DiagnosticsResponse'
            text/plain:
              schema:
                type: string
            text/csv:
              schema:
                type: string
            text/html:
              schema:
                type: string
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '406':
          $ref: '#/components/responses/Problem406'
        '408':
          $ref: '#/components/responses/Problem408'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '503':
          $ref: '#/components/responses/Problem503'
  /fit:
    post:
      operationId: fit
      tags:
      - analyses
      summary: Coefficients and summary of a model
      description: Coefficients and summary of a model.
      parameters:
      - name: Content-Encoding
        in: header
        description: How the body is compressed, if it is.
        schema:
          type: string
          enum:
          - identity
          - gzip
          - deflate
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/FitRequest'
            example:
              formula: y ~ x1 + x2
              data:
                x1:
                - 7
                - 1
                - 11
                - 11
                - 7
                - 11
                - 3
                - 1
                - 2
                - 21
                - 1
                - 11
                - 10
                x2:
                - 26
                - 29
                - 56
                - 31
                - 52
                - 55
                - 71
                - 31
                - 54
                - 47
                - 40
                - 66
                - 68
                x3:
                - 6
                - 15
                - 8
                - 8
                - 6
                - 9
                - 17
                - 22
                - 18
                - 4
                - 23
                - 9
                - 8
                x4:
                - 60
                - 52
                - 20
                - 47
                - 33
                - 22
                - 6
                - 44
                - 22
                - 26
                - 34
                - 12
                - 12
                y:
                - 78.5
                - 74.3
                - 104.3
                - 87.6
                - 95.9
                - 109.2
                - 102.7
                - 72.5
                - 93.1
                - 115.9
                - 83.8
                - 113.3
                - 109.4
          multipart/form-data:
            schema:
              type: object
              properties:
                data:
                  type: string
                  format: binary
                  description: A data file. Its content tells its format.
                options:
                  type: string
                  description: The other options, as a JSON object. Each may be a form field of its own instead.
      responses:
        '200':
          description: The answer.
          headers:
            Regressd-Warnings:
              description: The codes of the answer's warnings, if any.
              schema:
                type: string
            X-Request-Id:
              description: The request's id in the service's log.
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/FitResponse'
            text/plain:
              schema:
                type: string
            text/csv:
              schema:
                type: string
            text/html:
              schema:
                type: string
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '406':
          $ref: '#/components/responses/Problem406'
        '408':
          $ref: '#/components/responses/Problem408'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '503':
          $ref: '#/components/responses/Problem503'
  /glh:
    post:
      operationId: glh
      tags:
      - analyses
      summary: General linear hypotheses
      description: General linear hypotheses.
      parameters:
      - name: Content-Encoding
        in: header
        description: How the body is compressed, if it is.
        schema:
          type: string
          enum:
          - identity
          - gzip
          - deflate
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/GlhRequest'
            example:
              formula: post ~ iq + group
              hypotheses:
              - equations:
                - group[g3] - group[g2] = 0
              - terms:
                - group
              data:
                post:
                - 35
                - 27
                - 32
                - 29
                - 27
                - 38
                - 25
                - 36
                - 35
                - 31
                - 27
                - 35
                - 19
                - 17
                - 32
                iq:
                - 120
                - 98
                - 102
                - 106
                - 94
                - 123
                - 96
                - 108
                - 115
                - 128
                - 90
                - 110
                - 94
                - 95
                - 116
                dexterity:
                - 38
                - 28
                - 32
                - 22
                - 30
                - 43
                - 31
                - 46
                - 40
                - 35
                - 27
                - 31
                - 25
                - 24
                - 33
                group:
                - g1
                - g1
                - g1
                - g1
                - g1
                - g2
                - g2
                - g2
                - g2
                - g2
                - g3
                - g3
                - g3
                - g3
                - g3
          multipart/form-data:
            schema:
              type: object
              properties:
                data:
                  type: string
                  format: binary
                  description: A data file. Its content tells its format.
                options:
                  type: string
                  description: The other options, as a JSON object. Each may be a form field of its own instead.
      responses:
        '200':
          description: The answer.
          headers:
            Regressd-Warnings:
              description: The codes of the answer's warnings, if any.
              schema:
                type: string
            X-Request-Id:
              description: The request's id in the service's log.
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/GlhResponse'
            text/plain:
              schema:
                type: string
            text/csv:
              schema:
                type: string
            text/html:
              schema:
                type: string
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '406':
          $ref: '#/components/responses/Problem406'
        '408':
          $ref: '#/components/responses/Problem408'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '503':
          $ref: '#/components/responses/Problem503'
  /means:
    post:
      operationId: means
      tags:
      - analyses
      summary: Adjusted means and their comparisons
      description: Adjusted means and their comparisons.
      parameters:
      - name: Content-Encoding
        in: header
        description: How the body is compressed, if it is.
        schema:
          type: string
          enum:
          - identity
          - gzip
          - deflate
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/MeansRequest'
            example:
              formula: post ~ iq + group
              of:
              - group
              compare: pairwise
              data:
                post:
                - 35
                - 27
                - 32
                - 29
                - 27
                - 38
                - 25
                - 36
                - 35
                - 31
                - 27
                - 35
                - 19
                - 17
                - 32
                iq:
                - 120
                - 98
                - 102
                - 106
                - 94
                - 123
                - 96
                - 108
                - 115
                - 128
                - 90
                - 110
                - 94
                - 95
                - 116
                dexterity:
                - 38
                - 28
                - 32
                - 22
                - 30
                - 43
                - 31
                - 46
                - 40
                - 35
                - 27
                - 31
                - 25
                - 24
                - 33
                group:
                - g1
                - g1
                - g1
                - g1
                - g1
                - g2
                - g2
                - g2
                - g2
                - g2
                - g3
                - g3
                - g3
                - g3
                - g3
          multipart/form-data:
            schema:
              type: object
              properties:
                data:
                  type: string
                  format: binary
                  description: A data file. Its content tells its format.
                options:
                  type: string
                  description: The other options, as a JSON object. Each may be a form field of its own instead.
      responses:
        '200':
          description: The answer.
          headers:
            Regressd-Warnings:
              description: The codes of the answer's warnings, if any.
              schema:
                type: string
            X-Request-Id:
              description: The request's id in the service's log.
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/MeansResponse'
            text/plain:
              schema:
                type: string
            text/csv:
              schema:
                type: string
            text/html:
              schema:
                type: string
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '406':
          $ref: '#/components/responses/Problem406'
        '408':
          $ref: '#/components/responses/Problem408'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '503':
          $ref: '#/components/responses/Problem503'
  /power:
    post:
      operationId: power
      tags:
      - analyses
      summary: Power, sample size or detectable effect
      description: Power, sample size or detectable effect.
      parameters:
      - name: Content-Encoding
        in: header
        description: How the body is compressed, if it is.
        schema:
          type: string
          enum:
          - identity
          - gzip
          - deflate
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/PowerRequest'
            example:
              test: two_means
              difference:
              - 0.4
              - 0.5
              - 0.6
              sd: 1
              power: 0.9
          multipart/form-data:
            schema:
              type: object
              properties:
                options:
                  type: string
                  description: The other options, as a JSON object. Each may be a form field of its own instead.
      responses:
        '200':
          description: The answer.
          headers:
            Regressd-Warnings:
              description: The codes of the answer's warnings, if any.
              schema:
                type: string
            X-Request-Id:
              description: The request's id in the service's log.
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PowerResponse'
            text/plain:
              schema:
                type: string
            text/csv:
              schema:
                type: string
            text/html:
              schema:
                type: string
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '406':
          $ref: '#/components/responses/Problem406'
        '408':
          $ref: '#/components/responses/Problem408'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '503':
          $ref: '#/components/responses/Problem503'
  /predict:
    post:
      operationId: predict
      tags:
      - analyses
      summary: Predictions and inverse predictions for new rows, from data and a formula or from a saved model
      description: Predictions and inverse predictions for new rows, from data and a formula or from a saved model.
      parameters:
      - name: Content-Encoding
        in: header
        description: How the body is compressed, if it is.
        schema:
          type: string
          enum:
          - identity
          - gzip
          - deflate
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/PredictRequest'
            example:
              formula: y ~ x1 + x2
              new_data:
                x1:
                - 8
                - 30
                x2:
                - 50
                - 50
              data:
                x1:
                - 7
                - 1
                - 11
                - 11
                - 7
                - 11
                - 3
                - 1
                - 2
                - 21
                - 1
                - 11
                - 10
                x2:
                - 26
                - 29
                - 56
                - 31
                - 52
                - 55
                - 71
                - 31
                - 54
                - 47
                - 40
                - 66
                - 68
                x3:
                - 6
                - 15
                - 8
                - 8
                - 6
                - 9
                - 17
                - 22
                - 18
                - 4
                - 23
                - 9
                - 8
                x4:
                - 60
                - 52
                - 20
                - 47
                - 33
                - 22
                - 6
                - 44
                - 22
                - 26
                - 34
                - 12
                - 12
                y:
                - 78.5
                - 74.3
                - 104.3
                - 87.6
                - 95.9
                - 109.2
                - 102.7
                - 72.5
                - 93.1
                - 115.9
                - 83.8
                - 113.3
                - 109.4
          multipart/form-data:
            schema:
              type: object
              properties:
                data:
                  type: string
                  format: binary
                  description: A data file. Its content tells its format.
                new_data:
                  type: string
                  format: binary
                  description: A data file. Its content tells its format.
                options:
                  type: string
                  description: The other options, as a JSON object. Each may be a form field of its own instead.
      responses:
        '200':
          description: The answer.
          headers:
            Regressd-Warnings:
              description: The codes of the answer's warnings, if any.
              schema:
                type: string
            X-Request-Id:
              description: The request's id in the service's log.
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PredictResponse'
            text/plain:
              schema:
                type: string
            text/csv:
              schema:
                type: string
            text/html:
              schema:
                type: string
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '406':
          $ref: '#/components/responses/Problem406'
        '408':
          $ref: '#/components/responses/Problem408'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '503':
          $ref: '#/components/responses/Problem503'
  /select:
    post:
      operationId: select
      tags:
      - analyses
      summary: Which terms belong in a model
      description: Which terms belong in a model.
      parameters:
      - name: Content-Encoding
        in: header
        description: How the body is compressed, if it is.
        schema:
          type: string
          enum:
          - identity
          - gzip
          - deflate
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/SelectRequest'
            example:
              formula: y ~ x1 + x2 + x3 + x4
              method: stepwise
              data:
                x1:
                - 7
                - 1
                - 11
                - 11
                - 7
                - 11
                - 3
                - 1
                - 2
                - 21
                - 1
                - 11
                - 10
                x2:
                - 26
                - 29
                - 56
                - 31
                - 52
                - 55
                - 71
                - 31
                - 54
                - 47
                - 40
                - 66
                - 68
                x3:
                - 6
                - 15
                - 8
                - 8
                - 6
                - 9
                - 17
                - 22
                - 18
                - 4
                - 23
                - 9
                - 8
                x4:
                - 60
                - 52
                - 20
                - 47
                - 33
                - 22
                - 6
                - 44
                - 22
                - 26
                - 34
                - 12
                - 12
                y:
                - 78.5
                - 74.3
                - 104.3
                - 87.6
                - 95.9
                - 109.2
                - 102.7
                - 72.5
                - 93.1
                - 115.9
                - 83.8
                - 113.3
                - 109.4
          multipart/form-data:
            schema:
              type: object
              properties:
                data:
                  type: string
                  format: binary
                  description: A data file. Its content tells its format.
                options:
                  type: string
                  description: The other options, as a JSON object. Each may be a form field of its own instead.
      responses:
        '200':
          description: The answer.
          headers:
            Regressd-Warnings:
              description: The codes of the answer's warnings, if any.
              schema:
                type: string
            X-Request-Id:
              description: The request's id in the service's log.
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/SelectResponse'
            text/plain:
              schema:
                type: string
            text/csv:
              schema:
                type: string
            text/html:
              schema:
                type: string
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '406':
          $ref: '#/components/responses/Problem406'
        '408':
          $ref: '#/components/responses/Problem408'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '503':
          $ref: '#/components/responses/Problem503'
  /summarize:
    post:
      operationId: summarize
      tags:
      - analyses
      summary: A mergeable summary of the rows for a linear model, or several summaries merged
      description: A mergeable summary of the rows for a linear model, or several summaries merged.
      parameters:
      - name: Content-Encoding
        in: header
        description: How the body is compressed, if it is.
        schema:
          type: string
          enum:
          - identity
          - gzip
          - deflate
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/SummarizeRequest'
            example:
              formula: post ~ iq + group
              factors:
                group:
                  levels:
                  - g1
                  - g2
                  - g3
              data:
                post:
                - 35
                - 27
                - 32
                - 29
                - 27
                - 38
                - 25
                - 36
                - 35
                - 31
                - 27
                - 35
                - 19
                - 17
                - 32
                iq:
                - 120
                - 98
                - 102
                - 106
                - 94
                - 123
                - 96
                - 108
                - 115
                - 128
                - 90
                - 110
                - 94
                - 95
                - 116
                dexterity:
                - 38
                - 28
                - 32
                - 22
                - 30
                - 43
                - 31
                - 46
                - 40
                - 35
                - 27
                - 31
                - 25
                - 24
                - 33
                group:
                - g1
                - g1
                - g1
                - g1
                - g1
                - g2
                - g2
                - g2
                - g2
                - g2
                - g3
                - g3
                - g3
                - g3
                - g3
          multipart/form-data:
            schema:
              type: object
              properties:
                data:
                  type: string
                  format: binary
                  description: A data file. Its content tells its format.
                options:
                  type: string
                  description: The other options, as a JSON object. Each may be a form field of its own instead.
      responses:
        '200':
          description: The answer.
          headers:
            Regressd-Warnings:
              description: The codes of the answer's warnings, if any.
              schema:
                type: string
            X-Request-Id:
              description: The request's id in the service's log.
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/SummarizeResponse'
            text/plain:
              schema:
                type: string
            text/csv:
              schema:
                type: string
            text/html:
              schema:
                type: string
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '406':
          $ref: '#/components/responses/Problem406'
        '408':
          $ref: '#/components/responses/Problem408'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '503':
          $ref: '#/components/responses/Problem503'
  /transform:
    post:
      operationId: transform
      tags:
      - analyses
      summary: Derived columns, and which transformation to use
      description: Derived columns, and which transformation to use.
      parameters:
      - name: Content-Encoding
        in: header
        description: How the body is compressed, if it is.
        schema:
          type: string
          enum:
          - identity
          - gzip
          - deflate
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/TransformRequest'
            example:
              derive:
              - name: log_x1
                expression: log(x1)
              formula: y ~ log_x1 + x2
              box_cox: {}
              data:
                x1:
                - 7
                - 1
                - 11
                - 11
                - 7
                - 11
                - 3
                - 1
                - 2
                - 21
                - 1
                - 11
                - 10
                x2:
                - 26
                - 29
                - 56
                - 31
                - 52
                - 55
                - 71
                - 31
                - 54
                - 47
                - 40
                - 66
                - 68
                x3:
                - 6
                - 15
                - 8
                - 8
                - 6
                - 9
                - 17
                - 22
                - 18
                - 4
                - 23
                - 9
                - 8
                x4:
                - 60
                - 52
                - 20
                - 47
                - 33
                - 22
                - 6
                - 44
                - 22
                - 26
                - 34
                - 12
                - 12
                y:
                - 78.5
                - 74.3
                - 104.3
                - 87.6
                - 95.9
                - 109.2
                - 102.7
                - 72.5
                - 93.1
                - 115.9
                - 83.8
                - 113.3
                - 109.4
          multipart/form-data:
            schema:
              type: object
              properties:
                data:
                  type: string
                  format: binary
                  description: A data file. Its content tells its format.
                options:
                  type: string
                  description: The other options, as a JSON object. Each may be a form field of its own instead.
      responses:
        '200':
          description: The answer.
          headers:
            Regressd-Warnings:
              description: The codes of the answer's warnings, if any.
              schema:
                type: string
            X-Request-Id:
              description: The request's id in the service's log.
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/TransformResponse'
            text/plain:
              schema:
                type: string
            text/csv:
              schema:
                type: string
            text/html:
              schema:
                type: string
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '406':
          $ref: '#/components/responses/Problem406'
        '408':
          $ref: '#/components/responses/Problem408'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '503':
          $ref: '#/components/responses/Problem503'
  /tree:
    post:
      operationId: tree
      tags:
      - analyses
      summary: Automatic interaction detection
      description: Automatic interaction detection.
      parameters:
      - name: Content-Encoding
        in: header
        description: How the body is compressed, if it is.
        schema:
          type: string
          enum:
          - identity
          - gzip
          - deflate
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/TreeRequest'
            example:
              formula: post ~ iq + dexterity + group
              min_size: 3
              data:
                post:
                - 35
                - 27
                - 32
                - 29
                - 27
                - 38
                - 25
                - 36
                - 35
                - 31
                - 27
                - 35
                - 19
                - 17
                - 32
                iq:
                - 120
                - 98
                - 102
                - 106
                - 94
                - 123
                - 96
                - 108
                - 115
                - 128
                - 90
                - 110
                - 94
                - 95
                - 116
                dexterity:
                - 38
                - 28
                - 32
                - 22
                - 30
                - 43
                - 31
                - 46
                - 40
                - 35
                - 27
                - 31
                - 25
                - 24
                - 33
                group:
                - g1
                - g1
                - g1
                - g1
                - g1
                - g2
                - g2
                - g2
                - g2
                - g2
                - g3
                - g3
                - g3
                - g3
                - g3
          multipart/form-data:
            schema:
              type: object
              properties:
                data:
                  type: string
                  format: binary
                  description: A data file. Its content tells its format.
                options:
                  type: string
                  description: The other options, as a JSON object. Each may be a form field of its own instead.
      responses:
        '200':
          description: The answer.
          headers:
            Regressd-Warnings:
              description: The codes of the answer's warnings, if any.
              schema:
                type: string
            X-Request-Id:
              description: The request's id in the service's log.
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/TreeResponse'
            text/plain:
              schema:
                type: string
            text/csv:
              schema:
                type: string
            text/html:
              schema:
                type: string
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '406':
          $ref: '#/components/responses/Problem406'
        '408':
          $ref: '#/components/responses/Problem408'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '503':
          $ref: '#/components/responses/Problem503'
  /healthz:
    get:
      operationId: healthz
      tags:
      - monitoring
      summary: Liveness
      security: []
      responses:
        '200':
          description: The service is running.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Health'
  /readyz:
    get:
      operationId: readyz
      tags:
      - monitoring
      summary: Readiness
      security: []
      responses:
        '200':
          description: The service takes requests.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Health'
        '503':
          $ref: '#/components/responses/Problem503'
  /metrics:
    get:
      operationId: metrics
      tags:
      - monitoring
      summary: Metrics of all workers
      responses:
        '200':
          description: Prometheus's text format.
          content:
            text/plain:
              schema:
                type: string
        '401':
          $ref: '#/components/responses/Problem401'
openapi: 3.1.0
components:
  schemas:
    Problem:
      type: object
      properties:
        type:
          type: string
        title:
          type: string
        status:
          type: integer
          format: int64
        code:
          type: string
          description: 'Stable, for programs: invalid_request, invalid_formula, unknown_column, invalid_data and so on.'
        detail:
          type: string
          description: The cause and the remedy.
        option:
          type: string
          description: The option at fault.
        column:
          type: string
          description: The column at fault.
        row:
          type: integer
          description: The row at fault, from 1.
          format: int64
        terms:
          type: array
          description: For separation, the terms at fault.
          items:
            type: string
        position:
          type: integer
          description: The character at fault in the option's text, from 1.
          format: int64
        pointer:
          type: string
          description: 'Two lines: the text near the fault, and a caret under it.'
      required:
      - code
      - detail
      - status
      - title
      - type
      additionalProperties: false
    Derivation:
      type: object
      properties:
        name:
          type: string
          minLength: 1
        expression:
          type: string
          minLength: 1
      required:
      - expression
      - name
      additionalProperties: false
    MissingOptions:
      type: object
      properties:
        codes:
          type: array
          description: Values that mean missing, in any column.
          items:
            oneOf:
            - type: string
            - type: number
              format: double
            - type: boolean
            allOf:
            - {}
            type:
            - string
            - number
            - boolean
        action:
          type: string
          default: drop
          enum:
          - drop
          - error
          description: What a missing value in a used column does.
      additionalProperties: false
    ReadOptions:
      type: object
      properties:
        sheet:
          description: A name, or a number from 1.
          oneOf:
          - type: string
          - type: integer
            format: int64
          allOf:
          - {}
          type:
          - string
          - integer
        delimiter:
          type: string
          pattern: ^[^"\r\n]$(?!\n)
        decimal:
          type: string
          enum:
          - .
          - ','
        encoding:
          type: string
          minLength: 1
          description: Such as utf-8, utf-16 or windows-1252.
        header_row:
          type: integer
          minimum: 1
          description: The line or row of the file that holds the names, from 1.
          format: int64
        missing_text:
          type: array
          description: Text that means missing in a file. By default, "NA" and ".".
          items:
            type: string
        labels:
          type: boolean
          description: Whether coded values in SPSS and ODM become their labels, as a factor. By default, true.
        censored:
          type: string
          enum:
          - missing
          - limit
          - half_limit
          description: What a result such as <0.5 becomes. By default, it is an error.
        date_order:
          type: string
          enum:
          - dmy
          - mdy
          - ymd
          description: The order of day, month and year in dates such as 03/04/2024.
        partial_dates:
          type: string
          enum:
          - missing
          - first_day
          description: What a date such as 2024-03 becomes. By default, it is an error.
        units:
          type: object
          description: For a column of results, the column of their units. By default, found by name.
          additionalProperties:
            type: string
            minLength: 1
        text:
          type: array
          maxItems: 2000
          description: Columns to read as text, so that identifiers such as 1.1 and 1.10 stay apart.
          items:
            type: string
            minLength: 1
      additionalProperties: false
    CarryOptions:
      type: object
      properties:
        columns:
          type: array
          minItems: 1
          maxItems: 2000
          description: Columns with one value a subject, such as arm and sex.
          items:
            type: string
            minLength: 1
        by:
          type: array
          minItems: 1
          maxItems: 100
          description: The columns that tell subjects apart. By default, `meta.read.subject`.
          items:
            type: string
            minLength: 1
      required:
      - columns
      additionalProperties: false
    ReshapeOptions:
      type: object
      properties:
        to:
          type: string
          enum:
          - wide
          - long
        id:
          type: array
          minItems: 1
          maxItems: 100
          description: 'To wide: the columns that tell the new rows apart.'
          items:
            type: string
            minLength: 1
        names_from:
          type: string
          minLength: 1
          description: 'To wide: the column whose values name the new columns.'
        values_from:
          type: array
          minItems: 1
          maxItems: 100
          description: 'To wide: the columns whose values fill them.'
          items:
            type: string
            minLength: 1
        duplicates:
          type: string
          enum:
          - error
          - mean
          - first
          - last
          description: 'To wide: what several values for one cell become. By default, an error.'
        columns:
          type: array
          minItems: 1
          maxItems: 2000
          description: 'To long: the columns to stack.'
          items:
            type: string
            minLength: 1
        names_to:
          type: string
          minLength: 1
          description: 'To long: the new column of their names. By default, "name".'
        values_to:
          type: string
          minLength: 1
          description: 'To long: the new column of their values. By default, "value".'
        where:
          type: string
          minLength: 1
          description: The rows to keep before reshaping.
      required:
      - to
      additionalProperties: false
    MethodErrors:
      type: object
      properties:
        x:
          type: number
          minimum: 0.0
          description: Of the method on the right of the formula.
          format: double
        y:
          type: number
          minimum: 0.0
          description: Of the method on the left.
          format: double
      required:
      - x
      - y
      additionalProperties: false
    AgreementRequest:
      type: object
      properties:
        data:
          description: Columns, records, a CDISC Dataset-JSON document, or a FHIR Bundle.
          oneOf:
          - type: object
            additionalProperties: true
          - type: array
            items:
              type: object
          allOf:
          - {}
        derive:
          type: array
          maxItems: 2000
          description: New columns, computed in order before all else.
          items:
            $ref: '#/components/schemas/Derivation'
        where:
          type: string
          minLength: 1
          description: 'The rows to keep, such as: visit == ''Week 24'' & age >= 18'
        exclude_rows:
          type: array
          description: Numbers of rows to hold out, from 1.
          items:
            type: integer
            minimum: 1
            format: int64
        frequency:
          type: string
          minLength: 1
          description: An expression for the number of times that each row occurs.
        missing:
          default:
            action: drop
          $ref: '#/components/schemas/MissingOptions'
        read:
          description: Overrides for how the data are read.
          $ref: '#/components/schemas/ReadOptions'
        carry:
          description: Copy a subject's once-only values onto all of the subject's rows, before `reshape`.
          $ref: '#/components/schemas/CarryOptions'
        reshape:
          description: Turn a row for each result into a column for each, or back, before `derive`.
          $ref: '#/components/schemas/ReshapeOptions'
        formula:
          type: string
          minLength: 1
          description: 'y ~ x: the candidate method against the comparative one. Differences are y - x.'
        method:
          type: string
          default: deming
          enum:
          - deming
          - weighted_deming
          - passing_bablok
          description: For the line.
        error_sd:
          description: 'Deming: each method''s SD of error, or CV if weighted. By default they are equal.'
          $ref: '#/components/schemas/MethodErrors'
        decision_levels:
          type: array
          minItems: 1
          maxItems: 100
          description: Values of x at which to give the bias.
          items:
            type: number
            minimum: -1.0e+290
            maximum: 1.0e+290
            format: double
        intervals:
          type: string
          enum:
          - ranks
          - bootstrap
          description: 'Passing-Bablok: for the intercept and the slope. By default, ranks.'
        resamples:
          type: integer
          minimum: 1
          maximum: 100000
          description: 'Passing-Bablok: for the bootstrap. By default, 1,999.'
        seed:
          type: integer
          minimum: 0
          maximum: 4294967295
          description: 'Passing-Bablok: for the bootstrap. By default, 1.'
          format: int64
        coverage:
          type: number
          default: 0.95
          minimum: 0.5
          maximum: 0.999999
          description: The share of differences within the limits of agreement.
          format: double
        difference_against:
          type: string
          default: mean
          enum:
          - mean
          - x
          description: The base of percent differences, and the plots' axis.
        agreement_intervals:
          type: string
          default: approximate
          enum:
          - approximate
          - exact
          description: 'For the limits of agreement: Bland and Altman''s, or by noncentral t.'
        confidence:
          type: number
          default: 0.95
          minimum: 0.5
          maximum: 0.999999
          description: The level of intervals.
          format: double
        include:
          type: array
          description: Optional parts of the answer.
          items:
            type: string
            enum:
            - points
      required:
      - data
      - formula
      additionalProperties: false
    Notice:
      type: object
      properties:
        code:
          type: string
          description: Stable, for programs.
        message:
          type: string
          description: For people; its wording may change.
      required:
      - code
      - message
      additionalProperties: false
    Reading:
      type: object
      properties:
        format:
          type: string
          description: json_columns, json_records, dataset_json, fhir, csv, xlsx, xls, xpt, sas7bdat, sav, parquet, arrow
            or odm.
        compression:
          type: string
          description: gzip, zlib or zip.
        encoding:
          type: string
        delimiter:
          type: string
        decimal:
          type: string
          description: The decimal mark, if it was stated or a column that is used has commas.
        sheet:
          type: string
        header_row:
          type: integer
          format: int64
        subject:
          type: string
          description: The column that tells subjects apart, where the format says.
        date_order:
          type: string
          description: Of dates such as 03/04/2024, if a column that is used has them.
        censored:
          type: string
          description: The rule for results such as <0.5.
        partial_dates:
          type: string
          description: The rule for dates such as 2024-03.
        units:
          type: object
          description: For a column of results, that of its units.
          additionalProperties:
            type: string
        rows_before_reshape:
          type: integer
          format: int64
      required:
      - format
      additionalProperties: false
    Meta:
      type: object
      properties:
        version:
          type: string
        defaults:
          type: object
          description: The options that took their default, with its value.
          additionalProperties: {}
        input_sha256:
          type: string
          description: Of a JSON body; or of an uploaded file followed by the options.
        file_sha256:
          type: string
          description: Of an uploaded file alone.
        read:
          description: How the data were read.
          $ref: '#/components/schemas/Reading'
        precision:
          type: string
          description: 'The arithmetic of the fit: double or extended.'
        reliable_digits:
          type: integer
          description: An estimate of the significant digits in the least exact coefficient or test.
          format: int64
        clusters:
          type: integer
          description: With `cluster`, how many there are.
          format: int64
        structure:
          type: string
          description: With `repeated`, the structure that was used.
        time_order:
          type: array
          description: With `repeated`, the times in order, each one step after the last.
          items:
            type: string
        iterations:
          type: integer
          description: The steps that an iterative fit took.
          format: int64
      required:
      - defaults
      - input_sha256
      - version
      additionalProperties: false
    RowCounts:
      type: object
      properties:
        read:
          type: integer
          format: int64
        used:
          type: integer
          format: int64
        filtered:
          type: integer
          description: Left out by `where`.
          format: int64
        missing:
          type: integer
          description: Dropped for a missing value.
          format: int64
        held_out:
          type: integer
          description: Excluded, or of weight or frequency zero.
          format: int64
      required:
      - filtered
      - held_out
      - missing
      - read
      - used
      additionalProperties: false
    AgreementCoefficient:
      type: object
      properties:
        estimate:
          type:
          - number
          - 'null'
          format: double
        std_error:
          type:
          - number
          - 'null'
          description: Absent for Passing-Bablok, and for an SD.
          format: double
        df:
          type: integer
          format: int64
        lower:
          type:
          - number
          - 'null'
          format: double
        upper:
          type:
          - number
          - 'null'
          format: double
        name:
          type: string
          description: (Intercept), or x for the slope.
      required:
      - estimate
      - lower
      - name
      - upper
      additionalProperties: false
    DecisionBias:
      type: object
      properties:
        estimate:
          type:
          - number
          - 'null'
          format: double
        std_error:
          type:
          - number
          - 'null'
          description: Absent for Passing-Bablok, and for an SD.
          format: double
        df:
          type: integer
          format: int64
        lower:
          type:
          - number
          - 'null'
          format: double
        upper:
          type:
          - number
          - 'null'
          format: double
        level:
          type:
          - number
          - 'null'
          description: Of x. The bias is y - x on the line there.
          format: double
        percent:
          type:
          - number
          - 'null'
          description: The bias as a percentage of the level.
          format: double
        percent_lower:
          type:
          - number
          - 'null'
          format: double
        percent_upper:
          type:
          - number
          - 'null'
          format: double
      required:
      - estimate
      - level
      - lower
      - percent
      - percent_lower
      - percent_upper
      - upper
      additionalProperties: false
    CusumTest:
      type: object
      properties:
        above:
          type: integer
          description: Points above the line.
          format: int64
        below:
          type: integer
          format: int64
        max_cusum:
          type:
          - number
          - 'null'
          format: double
        statistic:
          type:
          - number
          - 'null'
          description: 'Kolmogorov-Smirnov: max_cusum over the root of above + below.'
          format: double
        p_value:
          type:
          - number
          - 'null'
          format: double
      required:
      - above
      - below
      - max_cusum
      - p_value
      - statistic
      additionalProperties: false
    DifferenceSummary:
      type: object
      properties:
        estimate:
          type:
          - number
          - 'null'
          format: double
        std_error:
          type:
          - number
          - 'null'
          description: Absent for Passing-Bablok, and for an SD.
          format: double
        df:
          type: integer
          format: int64
        lower:
          type:
          - number
          - 'null'
          format: double
        upper:
          type:
          - number
          - 'null'
          format: double
        scale:
          type: string
          description: absolute or percent.
        name:
          type: string
          description: mean, sd, lower_limit or upper_limit.
      required:
      - estimate
      - lower
      - name
      - scale
      - upper
      additionalProperties: false
    AgreementPoints:
      type: object
      properties:
        row:
          type: array
          items:
            type: integer
            format: int64
        x:
          type: array
          items:
            type:
            - number
            - 'null'
            format: double
        y:
          type: array
          items:
            type:
            - number
            - 'null'
            format: double
        difference:
          type: array
          description: y - x.
          items:
            type:
            - number
            - 'null'
            format: double
        percent_difference:
          type: array
          items:
            type:
            - number
            - 'null'
            format: double
        residual:
          type: array
          description: y less the line at x.
          items:
            type:
            - number
            - 'null'
            format: double
      required:
      - difference
      - percent_difference
      - residual
      - row
      - x
      - y
      additionalProperties: false
    AgreementResponse:
      type: object
      properties:
        warnings:
          type: array
          items:
            $ref: '#/components/schemas/Notice'
        meta:
          $ref: '#/components/schemas/Meta'
        rows:
          $ref: '#/components/schemas/RowCounts'
        x:
          type: string
          description: The comparative method.
        y:
          type: string
          description: The candidate method.
        method:
          type: string
        error_variance_y_over_x:
          type:
          - number
          - 'null'
          description: Of a Deming line.
          format: double
        n:
          type: integer
          description: Pairs.
          format: int64
        correlation:
          type:
          - number
          - 'null'
          description: Pearson's.
          format: double
        confidence:
          type:
          - number
          - 'null'
          format: double
        coverage:
          type:
          - number
          - 'null'
          format: double
        difference_against:
          type: string
        coefficients:
          type: array
          items:
            $ref: '#/components/schemas/AgreementCoefficient'
        bias:
          type: array
          description: At the `decision_levels`.
          items:
            $ref: '#/components/schemas/DecisionBias'
        linearity:
          description: Of a Passing-Bablok line.
          $ref: '#/components/schemas/CusumTest'
        bland_altman:
          type: array
          items:
            $ref: '#/components/schemas/DifferenceSummary'
        points:
          $ref: '#/components/schemas/AgreementPoints'
      required:
      - bland_altman
      - coefficients
      - confidence
      - correlation
      - coverage
      - difference_against
      - meta
      - method
      - n
      - rows
      - warnings
      - x
      - y
      additionalProperties: false
    FactorOptions:
      type: object
      properties:
        levels:
          type: array
          minItems: 1
          description: All its levels, in order.
          items:
            oneOf:
            - type: string
            - type: number
              format: double
            - type: boolean
            allOf:
            - {}
            type:
            - string
            - number
            - boolean
        reference:
          description: The level that others are compared with. By default, the first.
          oneOf:
          - type: string
          - type: number
            format: double
          - type: boolean
          allOf:
          - {}
          type:
          - string
          - number
          - boolean
        coding:
          type: string
          enum:
          - reference
          - effect
          - polynomial
          - cell_means
          description: By default, reference.
        scores:
          type: array
          minItems: 2
          description: A place on a scale for each level, for polynomials. By default, equal steps.
          items:
            type: number
            format: double
      additionalProperties: false
    RepeatedMeasures:
      type: object
      properties:
        subject:
          type: string
          minLength: 1
          description: The column that tells subjects apart.
        time:
          type: string
          minLength: 1
          description: The column of visits. Its `levels` in `factors` give their order.
        structure:
          description: The covariance of a subject's errors. Of a list, the first that converges is used.
          oneOf:
          - type: string
            enum:
            - unstructured
            - compound_symmetry
            - heterogeneous_compound_symmetry
            - ar1
            - heterogeneous_ar1
            - toeplitz
            - heterogeneous_toeplitz
            - antedependence
          - type: array
            items:
              type: string
              enum:
              - unstructured
              - compound_symmetry
              - heterogeneous_compound_symmetry
              - ar1
              - heterogeneous_ar1
              - toeplitz
              - heterogeneous_toeplitz
              - antedependence
            minItems: 1
          allOf:
          - {}
      required:
      - structure
      - subject
      - time
      additionalProperties: false
    SavedVariable:
      type: object
      properties:
        label:
          type: string
          minLength: 1
          description: As in the formula.
        expression:
          type: string
          minLength: 1
          description: With the constants that it learned from the training rows.
        levels:
          type: array
          minItems: 2
          description: Of a factor; the reference is first.
          items:
            type: string
            minLength: 1
        scores:
          type: array
          description: 'Of a factor: each level''s place on a scale.'
          items:
            type: number
            format: double
        coding:
          type: string
          enum:
          - reference
          - effect
          - polynomial
          - cell_means
          description: Of a factor.
        parts:
          type: array
          minItems: 2
          description: 'Of a basis: a label for each of its columns.'
          items:
            type: string
            minLength: 1
      required:
      - expression
      - label
      additionalProperties: false
    SummaryRows:
      type: object
      properties:
        read:
          type: integer
          minimum: 1
          format: int64
        used:
          type: integer
          minimum: 1
          format: int64
        filtered:
          type: integer
          minimum: 0
          format: int64
        missing:
          type: integer
          minimum: 0
          format: int64
        held_out:
          type: integer
          minimum: 0
          format: int64
      required:
      - filtered
      - held_out
      - missing
      - read
      - used
      additionalProperties: false
    SummaryColumn:
      type: object
      properties:
        name:
          type: string
          minLength: 1
        center:
          type: number
          description: 'What was subtracted from the column: its weighted mean.'
          format: double
        exact:
          type: boolean
          description: Its values are whole numbers, free of rounding.
        magnification:
          type: number
          minimum: 1.0
          description: Its rounding as a multiple of that of doubles, where that is large.
          format: double
      required:
      - center
      - exact
      - name
      additionalProperties: false
    SummaryTable:
      type: object
      properties:
        factors:
          type: array
          minItems: 1
          description: Their labels.
          items:
            type: string
            minLength: 1
        cells:
          type: array
          description: The position from 0 of each factor's level, then the count.
          items:
            type: array
            items:
              type: integer
              minimum: 0
              format: int64
      required:
      - cells
      - factors
      additionalProperties: false
    SummarySource:
      type: object
      properties:
        name:
          type: string
          minLength: 1
        kind:
          type: string
          enum:
          - number
          - date
          - logical
          - text
        n:
          type: integer
          minimum: 0
          description: Observations that have a value.
          format: int64
        mean:
          type: number
          minimum: -1.0e+300
          maximum: 1.0e+300
          description: Of a covariate, without precision weights.
          format: double
        sum_sq:
          type: number
          minimum: 0.0
          description: About the mean.
          format: double
      required:
      - kind
      - n
      - name
      additionalProperties: false
    SavedUnit:
      type: object
      properties:
        column:
          type: string
          minLength: 1
        unit:
          type: string
          minLength: 1
          description: As the data spelled it.
        certain:
          type: boolean
          description: If false, the label may be no unit of measurement, and another is only a warning.
      required:
      - certain
      - column
      - unit
      additionalProperties: false
    SavedSummary:
      type: object
      properties:
        format:
          type: string
          enum:
          - regressd-summary
        version:
          type: integer
          minimum: 1
          description: Of the format.
          format: int64
        formula:
          type: string
          minLength: 1
        derive:
          type: array
          maxItems: 2000
          description: The derived columns that the model needs.
          items:
            $ref: '#/components/schemas/Derivation'
        weights:
          type: string
          minLength: 1
          description: The expression for precision weights.
        variables:
          type: array
          maxItems: 10000
          items:
            $ref: '#/components/schemas/SavedVariable'
        factors:
          type: object
          description: As declared, by the variable's label.
          additionalProperties:
            $ref: '#/components/schemas/FactorOptions'
        n:
          type: integer
          minimum: 1
          description: 'Observations: the rows used, each as often as its frequency.'
          format: int64
        rows:
          $ref: '#/components/schemas/SummaryRows'
        sum_log_weights:
          type: number
          format: double
        columns:
          type: array
          minItems: 2
          description: A constant, the design's columns, and the response.
          items:
            $ref: '#/components/schemas/SummaryColumn'
        triangle:
          description: R of those columns, centred and weighted, as Q R.
          type: array
          items:
            type: array
            items:
              type: number
              format: double
        tables:
          type: array
          description: Counts of observations in the cells of factors.
          items:
            $ref: '#/components/schemas/SummaryTable'
        sources:
          type: array
          description: The columns that the design is computed from.
          items:
            $ref: '#/components/schemas/SummarySource'
        units:
          type: array
          maxItems: 10000
          description: Of the columns that the model reads, where the data gave them.
          items:
            $ref: '#/components/schemas/SavedUnit'
        parts:
          type: array
          minItems: 1
          description: A fingerprint for each summary that went into this one.
          items:
            type: string
            minLength: 1
        checksum:
          type: string
          minLength: 1
          description: SHA-256 of the other values, which shows whether any has been changed or rounded.
      required:
      - columns
      - derive
      - factors
      - format
      - formula
      - n
      - parts
      - rows
      - sources
      - sum_log_weights
      - tables
      - triangle
      - variables
      - version
      additionalProperties: false
    AnovaRequest:
      type: object
      properties:
        data:
          description: Columns, records, a CDISC Dataset-JSON document, or a FHIR Bundle. Not with `summaries`.
          oneOf:
          - type: object
            additionalProperties: true
          - type: array
            items:
              type: object
          allOf:
          - {}
        derive:
          type: array
          maxItems: 2000
          description: New columns, computed in order before all else.
          items:
            $ref: '#/components/schemas/Derivation'
        where:
          type: string
          minLength: 1
          description: 'The rows to keep, such as: visit == ''Week 24'' & age >= 18'
        exclude_rows:
          type: array
          description: Numbers of rows to hold out, from 1.
          items:
            type: integer
            minimum: 1
            format: int64
        factors:
          type: object
          description: By column. An empty object makes a numeric column a factor.
          additionalProperties:
            $ref: '#/components/schemas/FactorOptions'
        weights:
          type: string
          minLength: 1
          description: 'An expression for precision weights, such as: 1 / conc^2'
        frequency:
          type: string
          minLength: 1
          description: An expression for the number of times that each row occurs.
        missing:
          default:
            action: drop
          $ref: '#/components/schemas/MissingOptions'
        read:
          description: Overrides for how the data are read.
          $ref: '#/components/schemas/ReadOptions'
        carry:
          description: Copy a subject's once-only values onto all of the subject's rows, before `reshape`.
          $ref: '#/components/schemas/CarryOptions'
        reshape:
          description: Turn a row for each result into a column for each, or back, before `derive`.
          $ref: '#/components/schemas/ReshapeOptions'
        formula:
          type: string
          minLength: 1
          description: 'As in R, such as: change ~ arm + baseline. Not with `summaries`.'
        confidence:
          type: number
          default: 0.95
          minimum: 0.0
          maximum: 1.0
          description: The level of intervals.
          format: double
        covariance:
          type: string
          enum:
          - classical
          - HC0
          - HC1
          - HC2
          - HC3
          - CR0
          - CR1
          description: The covariance of the estimates. By default classical, or CR1 with `cluster`.
        cluster:
          type: string
          minLength: 1
          description: The column whose groups of rows may be correlated.
        family:
          type: string
          enum:
          - gaussian
          - binomial
          - quasibinomial
          - poisson
          - quasipoisson
          - negative_binomial
          - gamma
          description: 'The distribution of the response. By default gaussian: a linear model.'
        link:
          type: string
          enum:
          - logit
          - probit
          - cloglog
          - log
          - inverse
          description: By default logit for the binomial, log for counts, and inverse for the gamma.
        event:
          description: The value of a binomial response whose probability is modelled. By default 1 or true.
          oneOf:
          - type: string
          - type: number
            format: double
          - type: boolean
          allOf:
          - {}
          type:
          - string
          - number
          - boolean
        trials:
          type: string
          minLength: 1
          description: An expression for the number of trials, where a binomial response counts events.
        firth:
          type: boolean
          description: Penalize a logistic likelihood, which gives finite estimates under separation.
        dispersion:
          type: string
          enum:
          - pearson
          - deviance
          - ml
          description: How the quasi families and the gamma estimate it. By default, pearson.
        information:
          type: string
          enum:
          - expected
          - observed
          description: 'For standard errors: expected (R''s, the default) or observed (PROC GENMOD''s).'
        repeated:
          description: Errors that are correlated within subjects.
          $ref: '#/components/schemas/RepeatedMeasures'
        estimation:
          type: string
          enum:
          - reml
          - ml
          description: Of a mixed model. By default, reml.
        df_method:
          type: string
          enum:
          - satterthwaite
          - kenward_roger
          - kenward_roger_linear
          - between_within
          - containment
          - residual
          description: Of a mixed model. By default satterthwaite, or between_within with sandwich errors.
        summaries:
          type: array
          minItems: 1
          description: From /summarize, in place of `data`, `formula` and their options.
          items:
            $ref: '#/components/schemas/SavedSummary'
        type:
          type: string
          default: III
          enum:
          - I
          - II
          - III
          - unadjusted
          description: The type of sums of squares.
        containment:
          type: string
          enum:
          - r
          - sas
          description: 'For type II: whether a:x contains the factor a (r, the default) or not (sas).'
        error_terms:
          type: object
          description: For an effect, the term whose mean square it is tested against.
          additionalProperties:
            type: string
            minLength: 1
        test:
          type: string
          enum:
          - wald
          - likelihood_ratio
          description: For a generalized model. By default likelihood_ratio, or wald with a robust covariance. For a mixed
            one, by default wald.
        include:
          type: array
          description: Optional parts of the answer.
          items:
            type: string
            enum:
            - homogeneity
            - mca
      additionalProperties: false
    ModelFamily:
      type: object
      properties:
        name:
          type: string
        link:
          type: string
        event:
          type: string
          description: The value of a two-valued response whose probability is modelled.
        ratio:
          type: string
          description: 'What a ratio is: odds_ratio, risk_ratio, rate_ratio or mean_ratio.'
        distribution:
          type: string
          description: 'Of the statistic of a single estimate: normal or t.'
        firth:
          type: boolean
          description: Present if the likelihood is penalized.
      required:
      - distribution
      - link
      - name
      additionalProperties: false
    TermTest:
      type: object
      properties:
        statistic:
          type:
          - number
          - 'null'
          description: F, unless `distribution` says otherwise.
          format: double
        df:
          type: integer
          format: int64
        df_denominator:
          type:
          - number
          - 'null'
          description: Absent for chi-squared.
          format: double
        p_value:
          type:
          - number
          - 'null'
          format: double
        distribution:
          type: string
          description: 'In a generalized or mixed model: chi_squared or f.'
        term:
          type: string
        sum_sq:
          type:
          - number
          - 'null'
          format: double
        mean_sq:
          type:
          - number
          - 'null'
          format: double
        partial_eta_squared:
          type:
          - number
          - 'null'
          format: double
        cumulative_r_squared:
          type:
          - number
          - 'null'
          description: For type I.
          format: double
        error_term:
          type: string
          description: Present if it is not the residual.
      required:
      - df
      - p_value
      - statistic
      - term
      additionalProperties: false
    Residual:
      type: object
      properties:
        df:
          type: integer
          format: int64
        sum_sq:
          type:
          - number
          - 'null'
          format: double
        mean_sq:
          type:
          - number
          - 'null'
          format: double
      required:
      - df
      - mean_sq
      - sum_sq
      additionalProperties: false
    HomogeneityTest:
      type: object
      properties:
        name:
          type: string
          description: bartlett, levene, levene_squared, brown_forsythe, obrien, hartley, welch, equal_slopes or equal_slopes_of_term.
        term:
          type: string
          description: For equal_slopes_of_term.
        statistic:
          type:
          - number
          - 'null'
          description: Chi-squared for bartlett, the largest variance over the smallest for hartley, and otherwise F.
          format: double
        df:
          type: integer
          description: For hartley, of each variance; absent if they differ.
          format: int64
        df_denominator:
          type:
          - number
          - 'null'
          format: double
        p_value:
          type:
          - number
          - 'null'
          format: double
      required:
      - name
      - p_value
      - statistic
      additionalProperties: false
    GroupSpread:
      type: object
      properties:
        levels:
          type: object
          additionalProperties:
            type: string
        n:
          type: integer
          format: int64
        variance:
          type:
          - number
          - 'null'
          description: Of a row of weight 1; with covariates, of the residuals.
          format: double
      required:
      - levels
      - n
      - variance
      additionalProperties: false
    McaFactor:
      type: object
      properties:
        term:
          type: string
        eta:
          type:
          - number
          - 'null'
          description: The standard deviation of the raw deviations over that of the response.
          format: double
        beta:
          type:
          - number
          - 'null'
          description: The same for the adjusted deviations.
          format: double
      required:
      - beta
      - eta
      - term
      additionalProperties: false
    McaClass:
      type: object
      properties:
        term:
          type: string
        level:
          type: string
        n:
          type: integer
          format: int64
        mean:
          type:
          - number
          - 'null'
          format: double
        deviation:
          type:
          - number
          - 'null'
          description: From the grand mean.
          format: double
        adjusted_mean:
          type:
          - number
          - 'null'
          format: double
        adjusted_deviation:
          type:
          - number
          - 'null'
          description: Adjusted for the other factors and the covariates.
          format: double
      required:
      - adjusted_deviation
      - adjusted_mean
      - deviation
      - level
      - mean
      - n
      - term
      additionalProperties: false
    Mca:
      type: object
      properties:
        grand_mean:
          type:
          - number
          - 'null'
          format: double
        r_squared:
          type:
          - number
          - 'null'
          format: double
        factors:
          type: array
          items:
            $ref: '#/components/schemas/McaFactor'
        classes:
          type: array
          items:
            $ref: '#/components/schemas/McaClass'
      required:
      - classes
      - factors
      - grand_mean
      - r_squared
      additionalProperties: false
    AnovaResponse:
      type: object
      properties:
        warnings:
          type: array
          items:
            $ref: '#/components/schemas/Notice'
        meta:
          $ref: '#/components/schemas/Meta'
        rows:
          $ref: '#/components/schemas/RowCounts'
        formula:
          type: string
          description: The model, with its terms written out.
        family:
          description: Of a generalized model.
          $ref: '#/components/schemas/ModelFamily'
        type:
          type: string
        test:
          type: string
          description: 'In a generalized or mixed model: wald or likelihood_ratio.'
        table:
          type: array
          items:
            $ref: '#/components/schemas/TermTest'
        residual:
          $ref: '#/components/schemas/Residual'
        tests:
          type: array
          description: With `homogeneity`.
          items:
            $ref: '#/components/schemas/HomogeneityTest'
        groups:
          type: array
          description: 'With `homogeneity`: the groups that the tests compare.'
          items:
            $ref: '#/components/schemas/GroupSpread'
        mca:
          description: 'With `mca`: the multiple classification table.'
          $ref: '#/components/schemas/Mca'
      required:
      - formula
      - meta
      - rows
      - table
      - type
      - warnings
      additionalProperties: false
    BatchAgreementOptions:
      type: object
      properties:
        derive:
          type: array
          maxItems: 2000
          description: New columns, computed in order before all else.
          items:
            $ref: '#/components/schemas/Derivation'
        where:
          type: string
          minLength: 1
          description: 'The rows to keep, such as: visit == ''Week 24'' & age >= 18'
        exclude_rows:
          type: array
          description: Numbers of rows to hold out, from 1.
          items:
            type: integer
            minimum: 1
            format: int64
        frequency:
          type: string
          minLength: 1
          description: An expression for the number of times that each row occurs.
        missing:
          $ref: '#/components/schemas/MissingOptions'
        formula:
          type: string
          minLength: 1
          description: 'y ~ x: the candidate method against the comparative one. Differences are y - x.'
        method:
          type: string
          default: deming
          enum:
          - deming
          - weighted_deming
          - passing_bablok
          description: For the line.
        error_sd:
          description: 'Deming: each method''s SD of error, or CV if weighted. By default they are equal.'
          $ref: '#/components/schemas/MethodErrors'
        decision_levels:
          type: array
          minItems: 1
          maxItems: 100
          description: Values of x at which to give the bias.
          items:
            type: number
            minimum: -1.0e+290
            maximum: 1.0e+290
            format: double
        intervals:
          type: string
          enum:
          - ranks
          - bootstrap
          description: 'Passing-Bablok: for the intercept and the slope. By default, ranks.'
        resamples:
          type: integer
          minimum: 1
          maximum: 100000
          description: 'Passing-Bablok: for the bootstrap. By default, 1,999.'
        seed:
          type: integer
          minimum: 0
          maximum: 4294967295
          description: 'Passing-Bablok: for the bootstrap. By default, 1.'
          format: int64
        coverage:
          type: number
          default: 0.95
          minimum: 0.5
          maximum: 0.999999
          description: The share of differences within the limits of agreement.
          format: double
        difference_against:
          type: string
          default: mean
          enum:
          - mean
          - x
          description: The base of percent differences, and the plots' axis.
        agreement_intervals:
          type: string
          default: approximate
          enum:
          - approximate
          - exact
          description: 'For the limits of agreement: Bland and Altman''s, or by noncentral t.'
        confidence:
          type: number
          minimum: 0.5
          maximum: 0.999999
          description: The level of intervals.
          format: double
        include:
          type: array
          description: Optional parts of the answer.
          items:
            type: string
            enum:
            - points
      additionalProperties: false
    BatchAnovaOptions:
      type: object
      properties:
        derive:
          type: array
          maxItems: 2000
          description: New columns, computed in order before all else.
          items:
            $ref: '#/components/schemas/Derivation'
        where:
          type: string
          minLength: 1
          description: 'The rows to keep, such as: visit == ''Week 24'' & age >= 18'
        exclude_rows:
          type: array
          description: Numbers of rows to hold out, from 1.
          items:
            type: integer
            minimum: 1
            format: int64
        factors:
          type: object
          description: By column. An empty object makes a numeric column a factor.
          additionalProperties:
            $ref: '#/components/schemas/FactorOptions'
        weights:
          type: string
          minLength: 1
          description: 'An expression for precision weights, such as: 1 / conc^2'
        frequency:
          type: string
          minLength: 1
          description: An expression for the number of times that each row occurs.
        missing:
          $ref: '#/components/schemas/MissingOptions'
        formula:
          type: string
          minLength: 1
          description: 'As in R, such as: change ~ arm + baseline. Not with `summaries`.'
        confidence:
          type: number
          minimum: 0.0
          maximum: 1.0
          description: The level of intervals.
          format: double
        covariance:
          type: string
          enum:
          - classical
          - HC0
          - HC1
          - HC2
          - HC3
          - CR0
          - CR1
          description: The covariance of the estimates. By default classical, or CR1 with `cluster`.
        cluster:
          type: string
          minLength: 1
          description: The column whose groups of rows may be correlated.
        family:
          type: string
          enum:
          - gaussian
          - binomial
          - quasibinomial
          - poisson
          - quasipoisson
          - negative_binomial
          - gamma
          description: 'The distribution of the response. By default gaussian: a linear model.'
        link:
          type: string
          enum:
          - logit
          - probit
          - cloglog
          - log
          - inverse
          description: By default logit for the binomial, log for counts, and inverse for the gamma.
        event:
          description: The value of a binomial response whose probability is modelled. By default 1 or true.
          oneOf:
          - type: string
          - type: number
            format: double
          - type: boolean
          allOf:
          - {}
          type:
          - string
          - number
          - boolean
        trials:
          type: string
          minLength: 1
          description: An expression for the number of trials, where a binomial response counts events.
        firth:
          type: boolean
          description: Penalize a logistic likelihood, which gives finite estimates under separation.
        dispersion:
          type: string
          enum:
          - pearson
          - deviance
          - ml
          description: How the quasi families and the gamma estimate it. By default, pearson.
        information:
          type: string
          enum:
          - expected
          - observed
          description: 'For standard errors: expected (R''s, the default) or observed (PROC GENMOD''s).'
        repeated:
          description: Errors that are correlated within subjects.
          $ref: '#/components/schemas/RepeatedMeasures'
        estimation:
          type: string
          enum:
          - reml
          - ml
          description: Of a mixed model. By default, reml.
        df_method:
          type: string
          enum:
          - satterthwaite
          - kenward_roger
          - kenward_roger_linear
          - between_within
          - containment
          - residual
          description: Of a mixed model. By default satterthwaite, or between_within with sandwich errors.
        type:
          type: string
          default: III
          enum:
          - I
          - II
          - III
          - unadjusted
          description: The type of sums of squares.
        containment:
          type: string
          enum:
          - r
          - sas
          description: 'For type II: whether a:x contains the factor a (r, the default) or not (sas).'
        error_terms:
          type: object
          description: For an effect, the term whose mean square it is tested against.
          additionalProperties:
            type: string
            minLength: 1
        test:
          type: string
          enum:
          - wald
          - likelihood_ratio
          description: For a generalized model. By default likelihood_ratio, or wald with a robust covariance. For a mixed
            one, by default wald.
        include:
          type: array
          description: Optional parts of the answer.
          items:
            type: string
            enum:
            - homogeneity
            - mca
      additionalProperties: false
    SweepOptions:
      type: object
      properties:
        pivots:
          type: array
          description: The columns to sweep on, in order. With none, the matrix is the cross-products.
          items:
            type: string
            minLength: 1
        intercept:
          type: boolean
          description: Whether to sweep on the intercept first. By default, true.
      additionalProperties: false
    BatchDescribeOptions:
      type: object
      properties:
        derive:
          type: array
          maxItems: 2000
          description: New columns, computed in order before all else.
          items:
            $ref: '#/components/schemas/Derivation'
        where:
          type: string
          minLength: 1
          description: 'The rows to keep, such as: visit == ''Week 24'' & age >= 18'
        exclude_rows:
          type: array
          description: Numbers of rows to hold out, from 1.
          items:
            type: integer
            minimum: 1
            format: int64
        factors:
          type: object
          description: By column. An empty object makes a numeric column a factor.
          additionalProperties:
            $ref: '#/components/schemas/FactorOptions'
        weights:
          type: string
          minLength: 1
          description: 'An expression for precision weights, such as: 1 / conc^2'
        frequency:
          type: string
          minLength: 1
          description: An expression for the number of times that each row occurs.
        missing:
          $ref: '#/components/schemas/MissingOptions'
        columns:
          type: array
          minItems: 1
          description: By default, all of them; the matrices then take those of numbers.
          items:
            type: string
            minLength: 1
        probabilities:
          type: array
          maxItems: 1000
          description: Quantiles to give besides the quartiles.
          items:
            type: number
            minimum: 0.0
            maximum: 1.0
            format: double
        quantile_definition:
          type: string
          default: sas
          enum:
          - sas
          - r
          description: SAS's default (type 2), or R's (type 7).
        shape_definition:
          type: string
          default: sas
          enum:
          - sas
          - r
          description: 'Skewness and excess kurtosis: adjusted for the sample''s size (sas), or plain ratios of moments (r).'
        max_levels:
          type: integer
          default: 100
          minimum: 1
          maximum: 100000
          description: The most levels to list for a column.
        include:
          type: array
          description: Optional parts of the answer.
          items:
            type: string
            enum:
            - covariance
            - correlation
            - semipartial_correlation
            - eigen
        partial:
          type: array
          maxItems: 2000
          description: Columns to adjust the matrices for. Text is a factor.
          items:
            type: string
            minLength: 1
        confidence:
          type: number
          minimum: 0.0
          maximum: 1.0
          description: The level of the correlations' intervals. By default, 0.95.
          format: double
        eigen_of:
          type: string
          enum:
          - correlation
          - covariance
          - cross_products
          description: The matrix for `eigen`. By default, correlation.
        sweep:
          description: Add the swept cross-product matrix. An empty object will do.
          $ref: '#/components/schemas/SweepOptions'
      additionalProperties: false
    FlagLimits:
      type: object
      properties:
        outlier:
          type: number
          minimum: 0.0
          description: For the studentized residual. By default, Bonferroni's critical value at `confidence`.
          format: double
        leverage:
          type: number
          minimum: 0.0
          description: By default 3 p / n, for rank p.
          format: double
        cooks_distance:
          type: number
          minimum: 0.0
          description: By default, the median of F on p and n - p df.
          format: double
        dffits:
          type: number
          minimum: 0.0
          description: By default 3 sqrt(p / (n - p)).
          format: double
        dfbetas:
          type: number
          minimum: 0.0
          description: By default 1.
          format: double
        prediction:
          type: number
          minimum: 0.0
          description: For the t of a held-out row. By default, Bonferroni's critical value at `confidence`.
          format: double
      additionalProperties: false
    LackOfFitOptions:
      type: object
      properties:
        by:
          type: string
          enum:
          - predictors
          - fitted
          - columns
          description: What replicates share. By default `columns`, or the predictors.
        columns:
          type: array
          minItems: 1
          maxItems: 2000
          description: Columns of the data to group by.
          items:
            type: string
            minLength: 1
        bin_width:
          type: number
          minimum: 0.0
          description: Numbers in one bin of this width count as equal. Bins start at its multiples.
          format: double
      additionalProperties: false
    DurbinWatsonOptions:
      type: object
      properties:
        alternative:
          type: string
          enum:
          - two_sided
          - greater
          - less
          description: Of the serial correlation. By default, greater than zero.
      additionalProperties: false
    DiagnosticPlotOptions:
      type: object
      properties:
        against:
          type: array
          maxItems: 24
          description: Columns of the data to plot the residuals against.
          items:
            type: string
            minLength: 1
        terms:
          type: array
          maxItems: 2000
          description: Terms for added-variable and residual-plus-component plots.
          items:
            type: string
            minLength: 1
      additionalProperties: false
    BatchDiagnosticsOptions:
      type: object
      properties:
        derive:
          type: array
          maxItems: 2000
          description: New columns, computed in order before all else.
          items:
            $ref: '#/components/schemas/Derivation'
        where:
          type: string
          minLength: 1
          description: 'The rows to keep, such as: visit == ''Week 24'' & age >= 18'
        exclude_rows:
          type: array
          description: Numbers of rows to hold out, from 1.
          items:
            type: integer
            minimum: 1
            format: int64
        factors:
          type: object
          description: By column. An empty object makes a numeric column a factor.
          additionalProperties:
            $ref: '#/components/schemas/FactorOptions'
        weights:
          type: string
          minLength: 1
          description: 'An expression for precision weights, such as: 1 / conc^2'
        frequency:
          type: string
          minLength: 1
          description: An expression for the number of times that each row occurs.
        missing:
          $ref: '#/components/schemas/MissingOptions'
        formula:
          type: string
          minLength: 1
          description: 'As in R, such as: change ~ arm + baseline'
        confidence:
          type: number
          minimum: 0.0
          maximum: 1.0
          description: The level of intervals.
          format: double
        family:
          type: string
          enum:
          - gaussian
          - binomial
          - quasibinomial
          - poisson
          - quasipoisson
          - negative_binomial
          - gamma
          description: 'The distribution of the response. By default gaussian: a linear model.'
        link:
          type: string
          enum:
          - logit
          - probit
          - cloglog
          - log
          - inverse
          description: By default logit for the binomial, log for counts, and inverse for the gamma.
        event:
          description: The value of a binomial response whose probability is modelled. By default 1 or true.
          oneOf:
          - type: string
          - type: number
            format: double
          - type: boolean
          allOf:
          - {}
          type:
          - string
          - number
          - boolean
        trials:
          type: string
          minLength: 1
          description: An expression for the number of trials, where a binomial response counts events.
        firth:
          type: boolean
          description: Penalize a logistic likelihood, which gives finite estimates under separation.
        dispersion:
          type: string
          enum:
          - pearson
          - deviance
          - ml
          description: How the quasi families and the gamma estimate it. By default, pearson.
        information:
          type: string
          enum:
          - expected
          - observed
          description: 'For standard errors: expected (R''s, the default) or observed (PROC GENMOD''s).'
        repeated:
          description: Errors that are correlated within subjects.
          $ref: '#/components/schemas/RepeatedMeasures'
        estimation:
          type: string
          enum:
          - reml
          - ml
          description: Of a mixed model. By default, reml.
        id:
          type: string
          minLength: 1
          description: The column that labels the cases.
        parts:
          type: array
          default:
          - cases
          - flagged
          - tests
          - collinearity
          minItems: 1
          description: Which of the standard parts to give.
          items:
            type: string
            enum:
            - cases
            - flagged
            - tests
            - collinearity
        include:
          type: array
          description: Optional parts of the answer.
          items:
            type: string
            enum:
            - dfbetas
            - replicates
            - eigenvectors
            - sensitivity
            - plots
        max_flagged:
          type: integer
          minimum: 1
          maximum: 10000
          description: The most flagged cases to list. By default, 50.
        flag_limits:
          description: A case is flagged when the size of a statistic exceeds its limit.
          $ref: '#/components/schemas/FlagLimits'
        lack_of_fit:
          description: How rows are grouped for pure error.
          $ref: '#/components/schemas/LackOfFitOptions'
        durbin_watson:
          $ref: '#/components/schemas/DurbinWatsonOptions'
        perturbations:
          type: object
          minLength: 1
          description: 'For `sensitivity`, which it implies: by column, the deviation of its errors.'
          additionalProperties:
            type: number
            minimum: 0.0
            format: double
        plots:
          description: For the plot coordinates, which it implies.
          $ref: '#/components/schemas/DiagnosticPlotOptions'
      additionalProperties: false
    BatchFitOptions:
      type: object
      properties:
        derive:
          type: array
          maxItems: 2000
          description: New columns, computed in order before all else.
          items:
            $ref: '#/components/schemas/Derivation'
        where:
          type: string
          minLength: 1
          description: 'The rows to keep, such as: visit == ''Week 24'' & age >= 18'
        exclude_rows:
          type: array
          description: Numbers of rows to hold out, from 1.
          items:
            type: integer
            minimum: 1
            format: int64
        factors:
          type: object
          description: By column. An empty object makes a numeric column a factor.
          additionalProperties:
            $ref: '#/components/schemas/FactorOptions'
        weights:
          type: string
          minLength: 1
          description: 'An expression for precision weights, such as: 1 / conc^2'
        frequency:
          type: string
          minLength: 1
          description: An expression for the number of times that each row occurs.
        missing:
          $ref: '#/components/schemas/MissingOptions'
        formula:
          type: string
          minLength: 1
          description: 'As in R, such as: change ~ arm + baseline. Not with `summaries`.'
        confidence:
          type: number
          minimum: 0.0
          maximum: 1.0
          description: The level of intervals.
          format: double
        covariance:
          type: string
          enum:
          - classical
          - HC0
          - HC1
          - HC2
          - HC3
          - CR0
          - CR1
          description: The covariance of the estimates. By default classical, or CR1 with `cluster`.
        cluster:
          type: string
          minLength: 1
          description: The column whose groups of rows may be correlated.
        family:
          type: string
          enum:
          - gaussian
          - binomial
          - quasibinomial
          - poisson
          - quasipoisson
          - negative_binomial
          - gamma
          description: 'The distribution of the response. By default gaussian: a linear model.'
        link:
          type: string
          enum:
          - logit
          - probit
          - cloglog
          - log
          - inverse
          description: By default logit for the binomial, log for counts, and inverse for the gamma.
        event:
          description: The value of a binomial response whose probability is modelled. By default 1 or true.
          oneOf:
          - type: string
          - type: number
            format: double
          - type: boolean
          allOf:
          - {}
          type:
          - string
          - number
          - boolean
        trials:
          type: string
          minLength: 1
          description: An expression for the number of trials, where a binomial response counts events.
        firth:
          type: boolean
          description: Penalize a logistic likelihood, which gives finite estimates under separation.
        dispersion:
          type: string
          enum:
          - pearson
          - deviance
          - ml
          description: How the quasi families and the gamma estimate it. By default, pearson.
        information:
          type: string
          enum:
          - expected
          - observed
          description: 'For standard errors: expected (R''s, the default) or observed (PROC GENMOD''s).'
        repeated:
          description: Errors that are correlated within subjects.
          $ref: '#/components/schemas/RepeatedMeasures'
        estimation:
          type: string
          enum:
          - reml
          - ml
          description: Of a mixed model. By default, reml.
        df_method:
          type: string
          enum:
          - satterthwaite
          - kenward_roger
          - kenward_roger_linear
          - between_within
          - containment
          - residual
          description: Of a mixed model. By default satterthwaite, or between_within with sandwich errors.
        interval:
          type: string
          enum:
          - wald
          - profile
          description: For a generalized model's coefficients. By default wald; with `firth`, profile.
        test:
          type: string
          enum:
          - wald
          - likelihood_ratio
          description: 'For a generalized model. Of each coefficient: by default wald; with `firth`, likelihood_ratio. For
            a mixed one, by default wald.'
        include:
          type: array
          description: Optional parts of the answer.
          items:
            type: string
            enum:
            - covariance
            - correlation
            - standardized
            - fitted
            - design_matrix
            - model
            - random_effects
      additionalProperties: false
    Hypothesis:
      type: object
      properties:
        label:
          type: string
          minLength: 1
        equations:
          type: array
          minItems: 1
          maxItems: 2000
          description: 'In the coefficients'' names, such as: arm[B] - arm[C] = 0'
          items:
            type: string
            minLength: 1
        matrix:
          type: array
          minItems: 1
          maxItems: 2000
          description: C, with a column for each coefficient in /fit's order.
          items:
            type: array
            items:
              type: number
              format: double
        rhs:
          type: array
          description: The right side for `matrix`. By default, zeros.
          items:
            type: number
            format: double
        terms:
          type: array
          minItems: 1
          description: Terms that have no effect, tested together.
          items:
            type: string
            minLength: 1
        reduced_formula:
          type: string
          minLength: 1
          description: A smaller model, nested in the full one. `.` stands for the full model's side.
        reduced_structure:
          type: string
          enum:
          - independent
          - unstructured
          - compound_symmetry
          - heterogeneous_compound_symmetry
          - ar1
          - heterogeneous_ar1
          - toeplitz
          - heterogeneous_toeplitz
          - antedependence
          description: A special case of `repeated.structure`.
      additionalProperties: false
    BatchGlhOptions:
      type: object
      properties:
        derive:
          type: array
          maxItems: 2000
          description: New columns, computed in order before all else.
          items:
            $ref: '#/components/schemas/Derivation'
        where:
          type: string
          minLength: 1
          description: 'The rows to keep, such as: visit == ''Week 24'' & age >= 18'
        exclude_rows:
          type: array
          description: Numbers of rows to hold out, from 1.
          items:
            type: integer
            minimum: 1
            format: int64
        factors:
          type: object
          description: By column. An empty object makes a numeric column a factor.
          additionalProperties:
            $ref: '#/components/schemas/FactorOptions'
        weights:
          type: string
          minLength: 1
          description: 'An expression for precision weights, such as: 1 / conc^2'
        frequency:
          type: string
          minLength: 1
          description: An expression for the number of times that each row occurs.
        missing:
          $ref: '#/components/schemas/MissingOptions'
        formula:
          type: string
          minLength: 1
          description: 'As in R, such as: change ~ arm + baseline. Not with `summaries`.'
        confidence:
          type: number
          minimum: 0.0
          maximum: 1.0
          description: The level of intervals.
          format: double
        covariance:
          type: string
          enum:
          - classical
          - HC0
          - HC1
          - HC2
          - HC3
          - CR0
          - CR1
          description: The covariance of the estimates. By default classical, or CR1 with `cluster`.
        cluster:
          type: string
          minLength: 1
          description: The column whose groups of rows may be correlated.
        family:
          type: string
          enum:
          - gaussian
          - binomial
          - quasibinomial
          - poisson
          - quasipoisson
          - negative_binomial
          - gamma
          description: 'The distribution of the response. By default gaussian: a linear model.'
        link:
          type: string
          enum:
          - logit
          - probit
          - cloglog
          - log
          - inverse
          description: By default logit for the binomial, log for counts, and inverse for the gamma.
        event:
          description: The value of a binomial response whose probability is modelled. By default 1 or true.
          oneOf:
          - type: string
          - type: number
            format: double
          - type: boolean
          allOf:
          - {}
          type:
          - string
          - number
          - boolean
        trials:
          type: string
          minLength: 1
          description: An expression for the number of trials, where a binomial response counts events.
        firth:
          type: boolean
          description: Penalize a logistic likelihood, which gives finite estimates under separation.
        dispersion:
          type: string
          enum:
          - pearson
          - deviance
          - ml
          description: How the quasi families and the gamma estimate it. By default, pearson.
        information:
          type: string
          enum:
          - expected
          - observed
          description: 'For standard errors: expected (R''s, the default) or observed (PROC GENMOD''s).'
        repeated:
          description: Errors that are correlated within subjects.
          $ref: '#/components/schemas/RepeatedMeasures'
        estimation:
          type: string
          enum:
          - reml
          - ml
          description: Of a mixed model. By default, reml.
        df_method:
          type: string
          enum:
          - satterthwaite
          - kenward_roger
          - kenward_roger_linear
          - between_within
          - containment
          - residual
          description: Of a mixed model. By default satterthwaite, or between_within with sandwich errors.
        hypotheses:
          type: array
          minItems: 1
          maxItems: 1000
          items:
            $ref: '#/components/schemas/Hypothesis'
        alternative:
          type: string
          default: two_sided
          enum:
          - two_sided
          - greater
          - less
          description: What the alternative says of the estimate.
        test:
          type: string
          enum:
          - wald
          - likelihood_ratio
          description: For a generalized model. By default likelihood_ratio for `terms` and `reduced_formula`, and wald for
            the others. For a mixed one, by default wald.
        adjust:
          type: string
          default: none
          enum:
          - none
          - bonferroni
          - holm
          - scheffe
          description: The request's hypotheses are one family, and all their rows another.
      required:
      - hypotheses
      additionalProperties: false
    MeansContrast:
      type: object
      properties:
        label:
          type: string
          minLength: 1
        weights:
          description: By level, where a level left out has weight 0; or a number for each mean of a slice, in order.
          oneOf:
          - type: object
            additionalProperties:
              type: number
              format: double
          - type: array
            items:
              type: number
              format: double
          allOf:
          - {}
      required:
      - weights
      additionalProperties: false
    BatchMeansOptions:
      type: object
      properties:
        derive:
          type: array
          maxItems: 2000
          description: New columns, computed in order before all else.
          items:
            $ref: '#/components/schemas/Derivation'
        where:
          type: string
          minLength: 1
          description: 'The rows to keep, such as: visit == ''Week 24'' & age >= 18'
        exclude_rows:
          type: array
          description: Numbers of rows to hold out, from 1.
          items:
            type: integer
            minimum: 1
            format: int64
        factors:
          type: object
          description: By column. An empty object makes a numeric column a factor.
          additionalProperties:
            $ref: '#/components/schemas/FactorOptions'
        weights:
          type: string
          minLength: 1
          description: 'An expression for precision weights, such as: 1 / conc^2'
        frequency:
          type: string
          minLength: 1
          description: An expression for the number of times that each row occurs.
        missing:
          $ref: '#/components/schemas/MissingOptions'
        formula:
          type: string
          minLength: 1
          description: 'As in R, such as: change ~ arm + baseline. Not with `summaries`.'
        confidence:
          type: number
          minimum: 0.0
          maximum: 1.0
          description: The level of intervals.
          format: double
        covariance:
          type: string
          enum:
          - classical
          - HC0
          - HC1
          - HC2
          - HC3
          - CR0
          - CR1
          description: The covariance of the estimates. By default classical, or CR1 with `cluster`.
        cluster:
          type: string
          minLength: 1
          description: The column whose groups of rows may be correlated.
        family:
          type: string
          enum:
          - gaussian
          - binomial
          - quasibinomial
          - poisson
          - quasipoisson
          - negative_binomial
          - gamma
          description: 'The distribution of the response. By default gaussian: a linear model.'
        link:
          type: string
          enum:
          - logit
          - probit
          - cloglog
          - log
          - inverse
          description: By default logit for the binomial, log for counts, and inverse for the gamma.
        event:
          description: The value of a binomial response whose probability is modelled. By default 1 or true.
          oneOf:
          - type: string
          - type: number
            format: double
          - type: boolean
          allOf:
          - {}
          type:
          - string
          - number
          - boolean
        trials:
          type: string
          minLength: 1
          description: An expression for the number of trials, where a binomial response counts events.
        firth:
          type: boolean
          description: Penalize a logistic likelihood, which gives finite estimates under separation.
        dispersion:
          type: string
          enum:
          - pearson
          - deviance
          - ml
          description: How the quasi families and the gamma estimate it. By default, pearson.
        information:
          type: string
          enum:
          - expected
          - observed
          description: 'For standard errors: expected (R''s, the default) or observed (PROC GENMOD''s).'
        repeated:
          description: Errors that are correlated within subjects.
          $ref: '#/components/schemas/RepeatedMeasures'
        estimation:
          type: string
          enum:
          - reml
          - ml
          description: Of a mixed model. By default, reml.
        df_method:
          type: string
          enum:
          - satterthwaite
          - kenward_roger
          - kenward_roger_linear
          - between_within
          - containment
          - residual
          description: Of a mixed model. By default satterthwaite, or between_within with sandwich errors.
        of:
          type: array
          maxItems: 20
          description: The factors whose means are wanted. With none, the overall mean.
          items:
            type: string
            minLength: 1
        within:
          type: array
          maxItems: 20
          description: Factors for each of whose levels the means are compared apart.
          items:
            type: string
            minLength: 1
        at:
          type: object
          description: A value or values for a covariate, by default "mean"; or some levels of a factor.
          additionalProperties:
            oneOf:
            - type: number
              format: double
            - type: string
            - type: boolean
            - type: array
              items:
                oneOf:
                - type: number
                  format: double
                - type: string
                - type: boolean
                allOf:
                - {}
                type:
                - number
                - string
                - boolean
            allOf:
            - {}
        weighting:
          type: string
          default: equal
          enum:
          - equal
          - proportional
          description: How other factors are averaged over.
        slope_of:
          type: string
          minLength: 1
          description: A covariate whose slopes take the place of the means.
        compare:
          type: string
          enum:
          - pairwise
          - control
          - trend
          - custom
          description: The comparisons within each slice.
        control:
          description: The level that the others are compared with. By default, the first.
          oneOf:
          - type: string
          - type: number
            format: double
          - type: boolean
          allOf:
          - {}
          type:
          - string
          - number
          - boolean
        contrasts:
          type: array
          minItems: 1
          maxItems: 1000
          description: The caller's own comparisons.
          items:
            $ref: '#/components/schemas/MeansContrast'
        adjust:
          type: string
          enum:
          - none
          - bonferroni
          - sidak
          - holm
          - scheffe
          - tukey
          - dunnett
          description: Each slice is a family. By default tukey for pairwise, dunnett for control, and otherwise none.
        alternative:
          type: string
          default: two_sided
          enum:
          - two_sided
          - greater
          - less
          description: What the alternative says of the estimate.
        null_value:
          type: number
          minimum: -1.0e+150
          maximum: 1.0e+150
          description: What the comparisons, or else the means, are tested against. By default 0, or 1 for ratios.
          format: double
        margins:
          type: array
          minItems: 2
          maxItems: 2
          description: The lower and the upper margin of equivalence.
          items:
            type: number
            minimum: -1.0e+150
            maximum: 1.0e+150
            format: double
        scale:
          type: string
          enum:
          - model
          - response
          description: With a logged response or a link, by default response. model is the scale of the link.
      additionalProperties: false
    BatchPowerOptions:
      type: object
      properties:
        test:
          type: string
          enum:
          - two_means
          - one_way_anova
          - r_squared
          - two_proportions
          - glh
          description: Give two of the power, the sample size and the effect.
        alpha:
          description: The level of the test. By default, 0.05.
          oneOf:
          - type: number
            minimum: 1.0e-12
            maximum: 0.5
            format: double
          - type: array
            items:
              type: number
              minimum: 1.0e-12
              maximum: 0.5
              format: double
            minItems: 1
          allOf:
          - {}
        alternative:
          type: string
          default: two_sided
          enum:
          - two_sided
          - greater
          - less
          description: What the alternative says of the estimate.
        power:
          description: The power to reach.
          oneOf:
          - type: number
            minimum: 0
            maximum: 0.999999
            format: double
          - type: array
            items:
              type: number
              minimum: 0
              maximum: 0.999999
              format: double
            minItems: 1
          allOf:
          - {}
        n:
          description: Subjects PER GROUP; with `allocation`, in the smallest group.
          oneOf:
          - type: integer
            minimum: 1
            maximum: 1000000000
          - type: array
            items:
              type: integer
              minimum: 1
              maximum: 1000000000
            minItems: 1
          allOf:
          - {}
        n_total:
          description: Subjects in all groups together, in place of `n`.
          oneOf:
          - type: integer
            minimum: 1
            maximum: 1000000000
          - type: array
            items:
              type: integer
              minimum: 1
              maximum: 1000000000
            minItems: 1
          allOf:
          - {}
        group_sizes:
          type: array
          minItems: 1
          maxItems: 1000
          description: Subjects in each group, in place of `n`.
          items:
            type: integer
            minimum: 1
            maximum: 1000000000
        allocation:
          type: array
          minItems: 1
          maxItems: 1000
          description: Relative sizes of the groups, such as [1, 2].
          items:
            type: number
            minimum: 1.0e-06
            maximum: 1000000.0
            format: double
        sd:
          description: The standard deviation within groups.
          oneOf:
          - type: number
            minimum: 1.0e-100
            maximum: 1.0e+100
            format: double
          - type: array
            items:
              type: number
              minimum: 1.0e-100
              maximum: 1.0e+100
              format: double
            minItems: 1
          allOf:
          - {}
        variance:
          description: Its square, in place of `sd`.
          oneOf:
          - type: number
            minimum: 1.0e-100
            maximum: 1.0e+100
            format: double
          - type: array
            items:
              type: number
              minimum: 1.0e-100
              maximum: 1.0e+100
              format: double
            minItems: 1
          allOf:
          - {}
        sd_df:
          description: The df on which `sd` was estimated. It gives limits for power.
          oneOf:
          - type: number
            minimum: 1
            maximum: 1000000000.0
            format: double
          - type: array
            items:
              type: number
              minimum: 1
              maximum: 1000000000.0
              format: double
            minItems: 1
          allOf:
          - {}
        confidence:
          type: number
          minimum: 0.5
          maximum: 0.999999
          description: With `sd_df`, the level of the limits. By default, 0.95.
          format: double
        target:
          type: string
          enum:
          - estimate
          - lower_one_sided
          description: 'With `sd_df`, what must reach `power`: by default the power at `sd`, or else its one-sided lower limit.'
        difference:
          description: 'two_means: the second mean minus the first.'
          oneOf:
          - type: number
            minimum: -1.0e+100
            maximum: 1.0e+100
            format: double
          - type: array
            items:
              type: number
              minimum: -1.0e+100
              maximum: 1.0e+100
              format: double
            minItems: 1
          allOf:
          - {}
        null_difference:
          description: Second minus first under the null hypothesis. By default, 0.
          oneOf:
          - type: number
            minimum: -1.0e+100
            maximum: 1.0e+100
            format: double
          - type: array
            items:
              type: number
              minimum: -1.0e+100
              maximum: 1.0e+100
              format: double
            minItems: 1
          allOf:
          - {}
        side:
          type: string
          enum:
          - above
          - below
          description: Where a two-sided test's `difference` or `p2` is sought. By default, above.
        means:
          type: array
          minItems: 2
          maxItems: 1000
          description: 'one_way_anova: the mean of each group.'
          items:
            type: number
            minimum: -1.0e+100
            maximum: 1.0e+100
            format: double
        groups:
          type: integer
          minimum: 2
          maximum: 1000
          description: 'one_way_anova: how many there are, in place of `means`.'
        between_sd:
          description: 'With `groups`: the standard deviation, over subjects, of their groups'' means.'
          oneOf:
          - type: number
            minimum: 0
            maximum: 1.0e+100
            format: double
          - type: array
            items:
              type: number
              minimum: 0
              maximum: 1.0e+100
              format: double
            minItems: 1
          allOf:
          - {}
        r_squared:
          description: 'r_squared: in the population; partial if there are `covariates`.'
          oneOf:
          - type: number
            minimum: 0
            exclusiveMaximum: 1
            format: double
          - type: array
            items:
              type: number
              minimum: 0
              exclusiveMaximum: 1
              format: double
            minItems: 1
          allOf:
          - {}
        predictors:
          description: 'r_squared: how many are tested.'
          oneOf:
          - type: integer
            minimum: 1
            maximum: 1000
          - type: array
            items:
              type: integer
              minimum: 1
              maximum: 1000
            minItems: 1
          allOf:
          - {}
        covariates:
          description: 'r_squared: how many more are fitted. By default, 0.'
          oneOf:
          - type: integer
            minimum: 0
            maximum: 1000
          - type: array
            items:
              type: integer
              minimum: 0
              maximum: 1000
            minItems: 1
          allOf:
          - {}
        p1:
          description: 'two_proportions: in the first group.'
          oneOf:
          - type: number
            minimum: 1.0e-12
            exclusiveMaximum: 1
            format: double
          - type: array
            items:
              type: number
              minimum: 1.0e-12
              exclusiveMaximum: 1
              format: double
            minItems: 1
          allOf:
          - {}
        p2:
          description: 'two_proportions: in the second group.'
          oneOf:
          - type: number
            minimum: 1.0e-12
            exclusiveMaximum: 1
            format: double
          - type: array
            items:
              type: number
              minimum: 1.0e-12
              exclusiveMaximum: 1
              format: double
            minItems: 1
          allOf:
          - {}
        method:
          type: string
          enum:
          - wald
          - score
          description: 'two_proportions: by default wald; score is the pooled chi-squared test.'
        essence:
          type: array
          minItems: 1
          maxItems: 1000
          description: 'glh: the design matrix with one row for each group.'
          items:
            type: array
            minItems: 1
            maxItems: 1000
            items:
              type: number
              minimum: -1.0e+100
              maximum: 1.0e+100
              format: double
        coefficients:
          type: array
          minItems: 1
          maxItems: 1000
          description: 'glh: beta, with a number for each column of `essence`.'
          items:
            type: number
            minimum: -1.0e+100
            maximum: 1.0e+100
            format: double
        matrix:
          type: array
          minItems: 1
          maxItems: 1000
          description: 'glh: C, with a column for each coefficient.'
          items:
            type: array
            minItems: 1
            maxItems: 1000
            items:
              type: number
              minimum: -1.0e+100
              maximum: 1.0e+100
              format: double
        rhs:
          type: array
          minItems: 1
          maxItems: 1000
          description: 'glh: C beta under the null hypothesis. By default, zeros.'
          items:
            type: number
            minimum: -1.0e+100
            maximum: 1.0e+100
            format: double
        scale:
          description: Multiplies C beta - rhs, or the differences among `means`. It is solved for if `power` and a sample
            size are both given, and is otherwise 1 by default.
          oneOf:
          - type: number
            minimum: -1.0e+100
            maximum: 1.0e+100
            format: double
          - type: array
            items:
              type: number
              minimum: -1.0e+100
              maximum: 1.0e+100
              format: double
            minItems: 1
          allOf:
          - {}
      required:
      - test
      additionalProperties: false
    SavedTerm:
      type: object
      properties:
        variables:
          type: array
          minItems: 1
          maxItems: 100
          description: Their labels.
          items:
            type: string
            minLength: 1
        in_full:
          type: array
          description: The factors that have a column for every level.
          items:
            type: string
            minLength: 1
      required:
      - in_full
      - variables
      additionalProperties: false
    SavedColumn:
      type: object
      properties:
        name:
          type: string
          minLength: 1
        center:
          oneOf:
          - type: number
            format: double
          - type: string
          allOf:
          - {}
          type:
          - number
          - string
        aliased:
          type: boolean
        tolerance:
          type: number
          minimum: 0.0
          description: The remainder below which the column counts as aliased.
          format: double
      required:
      - aliased
      - center
      - name
      - tolerance
      additionalProperties: false
    SavedRandomTerm:
      type: object
      properties:
        group:
          type: string
          minLength: 1
          description: The grouping, for people.
        variables:
          type: array
          maxItems: 300
          items:
            $ref: '#/components/schemas/SavedVariable'
        intercept:
          type: boolean
        terms:
          type: array
          maxItems: 300
          items:
            $ref: '#/components/schemas/SavedTerm'
        transform:
          description: A row of the term's design, times this, is z.
          type: array
          items:
            type: array
            items:
              type: number
              format: double
        covariance_root:
          description: 'Times its transpose, G: the term''s variance is z''Gz.'
          type: array
          items:
            type: array
            items:
              type: number
              format: double
      required:
      - covariance_root
      - group
      - intercept
      - terms
      - transform
      - variables
      additionalProperties: false
    SavedErrors:
      type: object
      properties:
        structure:
          type: string
          minLength: 1
          description: That of `repeated`, or independent; for people.
        time:
          type: string
          minLength: 1
          description: The column of times, if the variance differs by time.
        times:
          type: array
          minItems: 2
          maxItems: 500
          description: Its levels.
          items:
            type: string
            minLength: 1
        variances:
          type: array
          minItems: 1
          maxItems: 500
          description: One, or one for each time.
          items:
            type: number
            minimum: 0.0
            format: double
        derivatives:
          description: Of `variances`, with a row for each parameter of the errors' covariance.
          type: array
          items:
            type: array
            items:
              type: number
              format: double
      required:
      - derivatives
      - structure
      - variances
      additionalProperties: false
    SavedVarianceModel:
      type: object
      properties:
        scale:
          type: number
          minimum: 0.0
          description: The variances here are in units of its square.
          format: double
        random:
          type: array
          maxItems: 300
          items:
            $ref: '#/components/schemas/SavedRandomTerm'
        errors:
          $ref: '#/components/schemas/SavedErrors'
        unadjusted_root:
          description: U, where U U' is the model's own covariance of the effects.
          type: array
          items:
            type: array
            items:
              type: number
              format: double
        sensitivity:
          description: For each parameter, the lower triangle of S, row by row, where U S U' is the derivative of U U'.
          type: array
          items:
            type: array
            items:
              type: number
              format: double
        parameter_root:
          description: Times its transpose, the covariance of the parameters.
          type: array
          items:
            type: array
            items:
              type: number
              format: double
      required:
      - errors
      - parameter_root
      - random
      - scale
      - sensitivity
      - unadjusted_root
      additionalProperties: false
    SavedRange:
      type: object
      properties:
        column:
          type: string
          minLength: 1
        lower:
          type: number
          format: double
        upper:
          type: number
          format: double
      required:
      - column
      - lower
      - upper
      additionalProperties: false
    SavedInput:
      type: object
      properties:
        column:
          type: string
          minLength: 1
        type:
          type: string
          enum:
          - number
          - date
          - text
        levels:
          type: array
          description: The values of text.
          items:
            type: string
        codes:
          type: array
          description: Where the data had value labels, the code of each level.
          items:
            type: string
        ordered:
          type: boolean
          description: Whether the order of the levels was declared.
        step:
          type: string
          minLength: 1
          description: 'Such as derive[0]: the column is described as that step found it, before it was replaced.'
      required:
      - column
      - type
      additionalProperties: false
    SavedModel:
      type: object
      properties:
        format:
          type: string
          enum:
          - regressd-model
        version:
          type: integer
          minimum: 1
          description: Of the format.
          format: int64
        kind:
          type: string
          enum:
          - linear
          - generalized
          - mixed
        family:
          type: string
          enum:
          - binomial
          - quasibinomial
          - poisson
          - quasipoisson
          - negative_binomial
          - gamma
          description: Of a generalized model.
        link:
          type: string
          enum:
          - logit
          - probit
          - cloglog
          - log
          - inverse
          description: Of a generalized model.
        event:
          type: string
          minLength: 1
          description: The value of a two-valued response whose probability is modelled.
        firth:
          type: boolean
          description: Present if the likelihood was penalized.
        formula:
          type: string
          minLength: 1
        response:
          type: string
          minLength: 1
        missing_codes:
          type: array
          description: Values that mean missing, in new rows too.
          items:
            oneOf:
            - type: string
            - type: number
              format: double
            - type: boolean
            allOf:
            - {}
            type:
            - string
            - number
            - boolean
        derive:
          type: array
          maxItems: 2000
          description: The derived columns that new rows need.
          items:
            $ref: '#/components/schemas/Derivation'
        response_expression:
          type: string
          minLength: 1
          description: 'For inverse prediction: the response, with the constants that it learned.'
        response_derive:
          type: array
          maxItems: 2000
          description: The derived columns that the response needs.
          items:
            $ref: '#/components/schemas/Derivation'
        weights:
          type: string
          minLength: 1
          description: The expression for precision weights.
        offsets:
          type: array
          items:
            type: string
            minLength: 1
        variables:
          type: array
          maxItems: 10000
          items:
            $ref: '#/components/schemas/SavedVariable'
        intercept:
          type: boolean
        terms:
          type: array
          maxItems: 10000
          items:
            $ref: '#/components/schemas/SavedTerm'
        precision:
          type: string
          enum:
          - double
          - extended
          description: If extended, centers, triangle and effects are text.
        reliable_digits:
          type: integer
          minimum: 0
          description: Of a linear or mixed model.
          format: int64
        columns:
          type: array
          minItems: 1
          description: Of the design matrix.
          items:
            $ref: '#/components/schemas/SavedColumn'
        triangle:
          description: R of the weighted, centred design matrix Q R.
          type: array
          items:
            type: array
            items:
              oneOf:
              - type: number
                format: double
              - type: string
              allOf:
              - {}
              type:
              - number
              - string
        effects:
          description: R times the coefficients of the centred columns.
          type: array
          items:
            oneOf:
            - type: number
              format: double
            - type: string
            allOf:
            - {}
            type:
            - number
            - string
        df:
          type: number
          minimum: 0.0
          description: For intervals; absent where they are normal ones, or differ by row.
          format: double
        sigma:
          type: number
          minimum: 0.0
          description: The residual standard deviation; absent with no residual df.
          format: double
        covariance_root:
          description: Times its transpose, the covariance of the effects. A linear model has it only for a robust covariance.
          type: array
          items:
            type: array
            items:
              type: number
              format: double
        df_method:
          type: string
          enum:
          - satterthwaite
          - kenward_roger
          - kenward_roger_linear
          - between_within
          - containment
          - residual
          description: Of a mixed model.
        term_df:
          type: array
          description: 'For between_within and containment: of the constant, then of each term.'
          items:
            type: number
            minimum: 0.0
            format: double
        clusters:
          type: integer
          minimum: 2
          description: The subjects or groups behind a mixed model's sandwich errors.
          format: int64
        variance_model:
          description: 'Of a mixed model: for its df, and the variance of a new subject.'
          $ref: '#/components/schemas/SavedVarianceModel'
        ranges:
          type: array
          description: Of the covariates in the rows used.
          items:
            $ref: '#/components/schemas/SavedRange'
        inputs:
          type: array
          maxItems: 10000
          description: What the columns that new rows supply were in the data.
          items:
            $ref: '#/components/schemas/SavedInput'
        units:
          type: array
          maxItems: 10000
          description: Of the columns that new rows supply, where the data gave them.
          items:
            $ref: '#/components/schemas/SavedUnit'
        max_leverage:
          type: number
          minimum: 0.0
          description: The greatest leverage of a row used, were its weight one.
          format: double
        checksum:
          type: string
          minLength: 1
          description: SHA-256 of the other values, which shows whether any has been changed or rounded.
      required:
      - columns
      - derive
      - effects
      - format
      - formula
      - intercept
      - kind
      - max_leverage
      - missing_codes
      - offsets
      - precision
      - ranges
      - response
      - terms
      - triangle
      - variables
      - version
      additionalProperties: false
    InverseOptions:
      type: object
      properties:
        solve_for:
          type: string
          minLength: 1
          description: The unknown column. By default, the model's only covariate.
        sample:
          type: string
          minLength: 1
          description: 'A column of `new_data`: rows that share its value are replicates of one sample.'
        replicates:
          description: 'How many readings each response is the mean of: a number, or a column.'
          oneOf:
          - type: integer
            format: int64
          - type: string
          allOf:
          - {}
          type:
          - integer
          - string
        limits:
          type: string
          enum:
          - inversion
          - wald
          description: By default inversion, which is Fieller's method.
        within:
          type: array
          minItems: 2
          maxItems: 2
          description: The least and the greatest value that the unknown can have.
          items:
            type: number
            format: double
      additionalProperties: false
    BatchPredictOptions:
      type: object
      properties:
        derive:
          type: array
          maxItems: 2000
          description: New columns, computed in order before all else.
          items:
            $ref: '#/components/schemas/Derivation'
        where:
          type: string
          minLength: 1
          description: 'The rows to keep, such as: visit == ''Week 24'' & age >= 18'
        exclude_rows:
          type: array
          description: Numbers of rows to hold out, from 1.
          items:
            type: integer
            minimum: 1
            format: int64
        factors:
          type: object
          description: By column. An empty object makes a numeric column a factor.
          additionalProperties:
            $ref: '#/components/schemas/FactorOptions'
        weights:
          type: string
          minLength: 1
          description: 'An expression for precision weights, such as: 1 / conc^2'
        frequency:
          type: string
          minLength: 1
          description: An expression for the number of times that each row occurs.
        missing:
          $ref: '#/components/schemas/MissingOptions'
        formula:
          type: string
          minLength: 1
          description: 'As in R, such as: change ~ arm + baseline. Not with `model` or `summaries`.'
        confidence:
          type: number
          minimum: 0.0
          maximum: 1.0
          description: The level of intervals.
          format: double
        covariance:
          type: string
          enum:
          - classical
          - HC0
          - HC1
          - HC2
          - HC3
          - CR0
          - CR1
          description: The covariance of the estimates. By default classical, or CR1 with `cluster`.
        cluster:
          type: string
          minLength: 1
          description: The column whose groups of rows may be correlated.
        family:
          type: string
          enum:
          - gaussian
          - binomial
          - quasibinomial
          - poisson
          - quasipoisson
          - negative_binomial
          - gamma
          description: 'The distribution of the response. By default gaussian: a linear model.'
        link:
          type: string
          enum:
          - logit
          - probit
          - cloglog
          - log
          - inverse
          description: By default logit for the binomial, log for counts, and inverse for the gamma.
        event:
          description: The value of a binomial response whose probability is modelled. By default 1 or true.
          oneOf:
          - type: string
          - type: number
            format: double
          - type: boolean
          allOf:
          - {}
          type:
          - string
          - number
          - boolean
        trials:
          type: string
          minLength: 1
          description: An expression for the number of trials, where a binomial response counts events.
        firth:
          type: boolean
          description: Penalize a logistic likelihood, which gives finite estimates under separation.
        dispersion:
          type: string
          enum:
          - pearson
          - deviance
          - ml
          description: How the quasi families and the gamma estimate it. By default, pearson.
        information:
          type: string
          enum:
          - expected
          - observed
          description: 'For standard errors: expected (R''s, the default) or observed (PROC GENMOD''s).'
        repeated:
          description: Errors that are correlated within subjects.
          $ref: '#/components/schemas/RepeatedMeasures'
        estimation:
          type: string
          enum:
          - reml
          - ml
          description: Of a mixed model. By default, reml.
        df_method:
          type: string
          enum:
          - satterthwaite
          - kenward_roger
          - kenward_roger_linear
          - between_within
          - containment
          - residual
          description: Of a mixed model. By default satterthwaite, or between_within with sandwich errors.
        model:
          description: A model that /fit returned, in place of `data`, `formula` and their options.
          $ref: '#/components/schemas/SavedModel'
        new_data:
          description: The rows to predict, in any form that `data` takes.
          oneOf:
          - type: object
            additionalProperties: true
          - type: array
            items:
              type: object
          allOf:
          - {}
        inverse:
          description: Solve for a covariate, from the responses in `new_data`.
          $ref: '#/components/schemas/InverseOptions'
      required:
      - new_data
      additionalProperties: false
    ValidationOptions:
      type: object
      properties:
        method:
          type: string
          enum:
          - split
          - k_fold
          - leave_one_out
        folds:
          type: integer
          minimum: 2
          description: For k_fold. By default, 10.
          format: int64
        training_fraction:
          type: number
          minimum: 0.0
          maximum: 1.0
          description: 'For split: the share of the observations that is searched. By default, 0.5.'
          format: double
        stratify:
          type: string
          minLength: 1
          description: A column whose values are spread evenly over the parts.
        seed:
          type: integer
          minimum: 0
          description: For the random division. By default, 1.
          format: int64
      required:
      - method
      additionalProperties: false
    BatchSelectOptions:
      type: object
      properties:
        derive:
          type: array
          maxItems: 2000
          description: New columns, computed in order before all else.
          items:
            $ref: '#/components/schemas/Derivation'
        where:
          type: string
          minLength: 1
          description: 'The rows to keep, such as: visit == ''Week 24'' & age >= 18'
        exclude_rows:
          type: array
          description: Numbers of rows to hold out, from 1.
          items:
            type: integer
            minimum: 1
            format: int64
        factors:
          type: object
          description: By column. An empty object makes a numeric column a factor.
          additionalProperties:
            $ref: '#/components/schemas/FactorOptions'
        weights:
          type: string
          minLength: 1
          description: 'An expression for precision weights, such as: 1 / conc^2'
        frequency:
          type: string
          minLength: 1
          description: An expression for the number of times that each row occurs.
        missing:
          $ref: '#/components/schemas/MissingOptions'
        formula:
          type: string
          minLength: 1
          description: 'As in R, such as: change ~ arm + baseline. Not with `summaries`.'
        confidence:
          type: number
          minimum: 0.0
          maximum: 1.0
          description: The level of the fit's intervals. By default, 0.95.
          format: double
        family:
          type: string
          enum:
          - gaussian
          - binomial
          - quasibinomial
          - poisson
          - quasipoisson
          - negative_binomial
          - gamma
          description: 'The distribution of the response. By default gaussian: a linear model.'
        link:
          type: string
          enum:
          - logit
          - probit
          - cloglog
          - log
          - inverse
          description: By default logit for the binomial, log for counts, and inverse for the gamma.
        event:
          description: The value of a binomial response whose probability is modelled. By default 1 or true.
          oneOf:
          - type: string
          - type: number
            format: double
          - type: boolean
          allOf:
          - {}
          type:
          - string
          - number
          - boolean
        trials:
          type: string
          minLength: 1
          description: An expression for the number of trials, where a binomial response counts events.
        firth:
          type: boolean
          description: Penalize a logistic likelihood, which gives finite estimates under separation.
        dispersion:
          type: string
          enum:
          - pearson
          - deviance
          - ml
          description: How the quasi families and the gamma estimate it. By default, pearson.
        information:
          type: string
          enum:
          - expected
          - observed
          description: 'For standard errors: expected (R''s, the default) or observed (PROC GENMOD''s).'
        method:
          type: string
          default: stepwise
          enum:
          - forward
          - backward
          - stepwise
          - setwise
          - all_subsets
          - best_subsets
          - ridge
        criterion:
          type: string
          enum:
          - p_value
          - f
          - aic
          - bic
          - cp
          - adj_r_squared
          - r_squared
          - sse
          description: By default p_value for steps (f with `f_enter` or `f_stay`), and cp for subsets.
        hierarchy:
          type: string
          default: strict
          enum:
          - strict
          - bring_parents
          - none
          description: Whether an interaction or a power waits for its parents, brings them in, or ignores them.
        force:
          type: array
          description: Terms that every model holds. Ridge does not shrink them.
          items:
            type: string
            minLength: 1
        omit:
          type: array
          description: Terms that no model holds. They still count in the error of Cp.
          items:
            type: string
            minLength: 1
        p_enter:
          type: number
          minimum: 0.0
          maximum: 1.0
          description: A term enters below this p-value. By default 0.5 for forward and 0.15 for stepwise.
          format: double
        p_stay:
          type: number
          minimum: 0.0
          maximum: 1.0
          description: A term leaves above this p-value. By default 0.1 for backward and 0.15 for stepwise.
          format: double
        f_enter:
          type: array
          minItems: 1
          description: F to enter for 1, 2, ... df; the last serves for more. By default, 4.
          items:
            type: number
            minimum: 0.0
            format: double
        f_stay:
          type: array
          minItems: 1
          description: F to stay, likewise.
          items:
            type: number
            minimum: 0.0
            format: double
        start:
          type: string
          enum:
          - empty
          - full
          description: Where stepwise starts. By default empty, but for the forced terms.
        max_terms:
          type: integer
          minimum: 1
          description: The most terms in a model, counting the forced ones.
          format: int64
        error_mean_square:
          type: number
          minimum: 1.0e-300
          description: A known error variance, for the search's F tests and Cp.
          format: double
        error_df:
          type: number
          minimum: 1.0
          description: The df of `error_mean_square`. By default it is taken as exact.
          format: double
        sets:
          type: object
          description: 'For setwise: the terms of each set, by its name.'
          additionalProperties:
            type: array
            minItems: 1
            items:
              type: string
              minLength: 1
        keep:
          type: integer
          minimum: 1
          description: 'For best_subsets: how many to list. By default, 5.'
          format: int64
        per_size:
          type: boolean
          description: List `keep` for each number of terms. By default, only for r_squared and sse.
        cp_min:
          type: number
          description: Leave out subsets with a lower Cp.
          format: double
        cp_max:
          type: number
          description: Leave out subsets with a higher Cp.
          format: double
        penalty:
          type: number
          minimum: 0.0
          description: For ridge. By default, the one with the least GCV.
          format: double
        validation:
          description: Repeat the search without some rows, and predict them.
          $ref: '#/components/schemas/ValidationOptions'
        include:
          type: array
          description: Optional parts of the answer.
          items:
            type: string
            enum:
            - covariance
            - correlation
            - standardized
            - fitted
            - design_matrix
            - model
            - predictions
      additionalProperties: false
    BatchSummarizeOptions:
      type: object
      properties:
        derive:
          type: array
          maxItems: 2000
          description: New columns, computed in order before all else.
          items:
            $ref: '#/components/schemas/Derivation'
        where:
          type: string
          minLength: 1
          description: 'The rows to keep, such as: visit == ''Week 24'' & age >= 18'
        exclude_rows:
          type: array
          description: Numbers of rows to hold out, from 1.
          items:
            type: integer
            minimum: 1
            format: int64
        factors:
          type: object
          description: By column. An empty object makes a numeric column a factor.
          additionalProperties:
            $ref: '#/components/schemas/FactorOptions'
        weights:
          type: string
          minLength: 1
          description: 'An expression for precision weights, such as: 1 / conc^2'
        frequency:
          type: string
          minLength: 1
          description: An expression for the number of times that each row occurs.
        missing:
          $ref: '#/components/schemas/MissingOptions'
        formula:
          type: string
          minLength: 1
          description: 'As in R, such as: change ~ arm + baseline. Not with `summaries`.'
      additionalProperties: false
    BoxCoxOptions:
      type: object
      properties:
        powers:
          type: array
          minItems: 1
          maxItems: 1000
          description: Where to tabulate the profile. By default, -3 to 3 by 0.1.
          items:
            type: number
            minimum: -100.0
            maximum: 100.0
            format: double
      additionalProperties: false
    BoxTidwellOptions:
      type: object
      properties:
        terms:
          type: array
          minItems: 1
          description: By default, every numeric term that is in no interaction.
          items:
            type: string
            minLength: 1
      additionalProperties: false
    ComponentOptions:
      type: object
      properties:
        columns:
          type: array
          minItems: 1
          description: Numeric columns.
          items:
            type: string
            minLength: 1
        of:
          type: string
          enum:
          - correlation
          - covariance
          - cross_products
          description: The matrix to analyse. By default, correlation.
        count:
          type: integer
          minimum: 1
          description: How many components get scores. By default, all.
          format: int64
      required:
      - columns
      additionalProperties: false
    SmootherOptions:
      type: object
      properties:
        y:
          type: string
          minLength: 1
          description: The column to smooth.
        x:
          type: string
          minLength: 1
          description: The column to smooth it against. By default, the row number.
        method:
          type: string
          enum:
          - loess
          - moving_average
          description: By default, loess.
        name:
          type: string
          minLength: 1
          description: Of the new column. By default, y's name followed by the method.
        span:
          type: number
          minimum: 0.0
          description: 'For loess: the share of the rows in each neighbourhood. By default, 0.75.'
          format: double
        degree:
          type: integer
          minimum: 0
          maximum: 2
          description: 'For loess: of the local polynomial. By default, 2.'
        window:
          type: integer
          minimum: 1
          description: 'For a moving average: an odd number of rows. By default, 3.'
          format: int64
      required:
      - y
      additionalProperties: false
    BatchTransformOptions:
      type: object
      properties:
        derive:
          type: array
          maxItems: 2000
          description: New columns, computed in order before all else.
          items:
            $ref: '#/components/schemas/Derivation'
        where:
          type: string
          minLength: 1
          description: 'The rows to keep, such as: visit == ''Week 24'' & age >= 18'
        exclude_rows:
          type: array
          description: Numbers of rows to hold out, from 1.
          items:
            type: integer
            minimum: 1
            format: int64
        factors:
          type: object
          description: By column. An empty object makes a numeric column a factor.
          additionalProperties:
            $ref: '#/components/schemas/FactorOptions'
        weights:
          type: string
          minLength: 1
          description: 'An expression for precision weights, such as: 1 / conc^2'
        frequency:
          type: string
          minLength: 1
          description: An expression for the number of times that each row occurs.
        missing:
          $ref: '#/components/schemas/MissingOptions'
        formula:
          type: string
          minLength: 1
          description: 'The model for `box_cox` and `box_tidwell`, such as: volume ~ height + girth'
        confidence:
          type: number
          minimum: 0.0
          maximum: 1.0
          description: The level of the intervals for powers. By default, 0.95.
          format: double
        box_cox:
          description: Choose a power of the response. An empty object will do.
          $ref: '#/components/schemas/BoxCoxOptions'
        box_tidwell:
          description: Choose powers of predictors. An empty object will do.
          $ref: '#/components/schemas/BoxTidwellOptions'
        principal_components:
          description: Add the scores PC1, PC2 and so on.
          $ref: '#/components/schemas/ComponentOptions'
        smoothers:
          type: array
          minItems: 1
          maxItems: 20
          description: Add a smooth for each.
          items:
            $ref: '#/components/schemas/SmootherOptions'
      additionalProperties: false
    BatchTreeOptions:
      type: object
      properties:
        derive:
          type: array
          maxItems: 2000
          description: New columns, computed in order before all else.
          items:
            $ref: '#/components/schemas/Derivation'
        where:
          type: string
          minLength: 1
          description: 'The rows to keep, such as: visit == ''Week 24'' & age >= 18'
        exclude_rows:
          type: array
          description: Numbers of rows to hold out, from 1.
          items:
            type: integer
            minimum: 1
            format: int64
        factors:
          type: object
          description: By column. An empty object makes a numeric column a factor.
          additionalProperties:
            $ref: '#/components/schemas/FactorOptions'
        weights:
          type: string
          minLength: 1
          description: 'An expression for precision weights, such as: 1 / conc^2'
        frequency:
          type: string
          minLength: 1
          description: An expression for the number of times that each row occurs.
        missing:
          $ref: '#/components/schemas/MissingOptions'
        formula:
          type: string
          minLength: 1
          description: 'The response and the predictors, such as: change ~ arm + sex + age'
        ordered:
          type: array
          maxItems: 2000
          description: Factors that are cut only between neighbouring levels, as numbers are.
          items:
            type: string
            minLength: 1
        covariate:
          type: string
          minLength: 1
          description: An expression on which each group gets a straight line.
        criterion:
          type: string
          enum:
          - means
          - slopes
          - both
          - slope_difference
          description: What a split should explain. By default means, or both with a `covariate`.
        lookahead:
          type: integer
          default: 0
          minimum: 0
          maximum: 2
          description: How many further splits count in choosing a split.
        min_gain:
          type: number
          minimum: 0.0
          maximum: 1.0
          description: The share of the total sum of squares that a split, with those it looks ahead to, must explain. By
            default 0.008 for each of them.
          format: double
        min_size:
          type: integer
          default: 5
          minimum: 1
          description: The fewest observations in a group.
          format: int64
        max_groups:
          type: integer
          default: 50
          minimum: 2
          maximum: 1000
          description: The most final groups.
        symmetry:
          type: number
          default: 1.0
          minimum: 0.0
          description: A split must gain this many times as much as repeating a parallel group's split, to be preferred to
            it.
          format: double
        profile:
          type: string
          minLength: 1
          description: A column whose levels are described in every group, and which is never split on.
        include:
          type: array
          description: Optional parts of the answer.
          items:
            type: string
            enum:
            - membership
      additionalProperties: false
    BatchAnalysis:
      type: object
      properties:
        agreement:
          $ref: '#/components/schemas/BatchAgreementOptions'
        anova:
          $ref: '#/components/schemas/BatchAnovaOptions'
        describe:
          $ref: '#/components/schemas/BatchDescribeOptions'
        diagnostics:
          $ref: '#/components/schemas/BatchDiagnosticsOptions'
        fit:
          $ref: '#/components/schemas/BatchFitOptions'
        glh:
          $ref: '#/components/schemas/BatchGlhOptions'
        means:
          $ref: '#/components/schemas/BatchMeansOptions'
        power:
          $ref: '#/components/schemas/BatchPowerOptions'
        predict:
          $ref: '#/components/schemas/BatchPredictOptions'
        select:
          $ref: '#/components/schemas/BatchSelectOptions'
        summarize:
          $ref: '#/components/schemas/BatchSummarizeOptions'
        transform:
          $ref: '#/components/schemas/BatchTransformOptions'
        tree:
          $ref: '#/components/schemas/BatchTreeOptions'
      additionalProperties: false
    BatchRequest:
      type: object
      properties:
        data:
          description: The rows for all the analyses. Leave it out only if none takes data.
          oneOf:
          - type: object
            additionalProperties: true
          - type: array
            items:
              type: object
          allOf:
          - {}
        derive:
          type: array
          maxItems: 2000
          description: New columns, computed in order before all else.
          items:
            $ref: '#/components/schemas/Derivation'
        where:
          type: string
          minLength: 1
          description: 'The rows to keep, such as: visit == ''Week 24'' & age >= 18'
        exclude_rows:
          type: array
          description: Numbers of rows to hold out, from 1.
          items:
            type: integer
            minimum: 1
            format: int64
        factors:
          type: object
          description: By column. An empty object makes a numeric column a factor.
          additionalProperties:
            $ref: '#/components/schemas/FactorOptions'
        weights:
          type: string
          minLength: 1
          description: 'An expression for precision weights, such as: 1 / conc^2'
        frequency:
          type: string
          minLength: 1
          description: An expression for the number of times that each row occurs.
        missing:
          default:
            action: drop
          $ref: '#/components/schemas/MissingOptions'
        read:
          description: Overrides for how the data are read.
          $ref: '#/components/schemas/ReadOptions'
        carry:
          description: Copy a subject's once-only values onto all of the subject's rows, before `reshape`.
          $ref: '#/components/schemas/CarryOptions'
        reshape:
          description: Turn a row for each result into a column for each, or back, before `derive`.
          $ref: '#/components/schemas/ReshapeOptions'
        by:
          type: array
          minItems: 1
          maxItems: 20
          description: Columns, sent or derived. Each combination of their values is analysed alone.
          items:
            type: string
            minLength: 1
        formula:
          type: string
          minLength: 1
          description: For each analysis that has none of its own.
        confidence:
          type: number
          minimum: 0.0
          maximum: 1.0
          description: For each analysis that has none of its own.
          format: double
        analyses:
          type: array
          minItems: 1
          maxItems: 100
          description: Each names one endpoint, and holds its options.
          items:
            $ref: '#/components/schemas/BatchAnalysis'
      required:
      - analyses
      additionalProperties: false
    ColumnQuantile:
      type: object
      properties:
        probability:
          type:
          - number
          - 'null'
          format: double
        value:
          type:
          - number
          - 'null'
          format: double
      required:
      - probability
      - value
      additionalProperties: false
    LevelCount:
      type: object
      properties:
        level:
          type: string
        n:
          type: integer
          format: int64
        proportion:
          type:
          - number
          - 'null'
          description: Of the column's `n`.
          format: double
      required:
      - level
      - n
      - proportion
      additionalProperties: false
    ColumnSummary:
      type: object
      properties:
        name:
          type: string
        type:
          type: string
          description: 'What the column was read as: number, date, logical or text.'
        n:
          type: integer
          description: Observations with a value.
          format: int64
        missing:
          type: integer
          format: int64
        unreadable:
          type: integer
          description: Observations that can't be used, such as text among numbers, if there are any.
          format: int64
        distinct:
          type: integer
          description: Different values.
          format: int64
        mean:
          type:
          - number
          - 'null'
          format: double
        sd:
          type:
          - number
          - 'null'
          format: double
        std_error:
          type:
          - number
          - 'null'
          description: Of the mean.
          format: double
        min:
          type:
          - number
          - 'null'
          format: double
        q1:
          type:
          - number
          - 'null'
          format: double
        median:
          type:
          - number
          - 'null'
          format: double
        q3:
          type:
          - number
          - 'null'
          format: double
        max:
          type:
          - number
          - 'null'
          format: double
        skewness:
          type:
          - number
          - 'null'
          format: double
        kurtosis:
          type:
          - number
          - 'null'
          description: The excess over the normal's.
          format: double
        earliest:
          type: string
          description: Of dates, in ISO 8601.
        latest:
          type: string
          description: Of dates, in ISO 8601.
        quantiles:
          type: array
          description: At `probabilities`.
          items:
            $ref: '#/components/schemas/ColumnQuantile'
        levels:
          type: array
          description: For text, a logical or a factor.
          items:
            $ref: '#/components/schemas/LevelCount'
      required:
      - distinct
      - missing
      - n
      - name
      - type
      additionalProperties: false
    ColumnCovariance:
      type: object
      properties:
        names:
          type: array
          items:
            type: string
        matrix:
          type: array
          items:
            type: array
            items:
              type:
              - number
              - 'null'
              format: double
        n:
          type: integer
          format: int64
        df:
          type: integer
          description: The divisor.
          format: int64
      required:
      - df
      - matrix
      - n
      - names
      additionalProperties: false
    CorrelationTest:
      type: object
      properties:
        first:
          type: string
        second:
          type: string
          description: In a semi-partial correlation, the one that is adjusted.
        estimate:
          type:
          - number
          - 'null'
          format: double
        statistic:
          type:
          - number
          - 'null'
          description: t.
          format: double
        df:
          type: integer
          format: int64
        p_value:
          type:
          - number
          - 'null'
          format: double
        lower:
          type:
          - number
          - 'null'
          description: By Fisher's z.
          format: double
        upper:
          type:
          - number
          - 'null'
          format: double
      required:
      - df
      - estimate
      - first
      - p_value
      - second
      - statistic
      additionalProperties: false
    ColumnCorrelation:
      type: object
      properties:
        names:
          type: array
          items:
            type: string
        matrix:
          type: array
          items:
            type: array
            items:
              type:
              - number
              - 'null'
              format: double
        n:
          type: integer
          format: int64
        tests:
          type: array
          items:
            $ref: '#/components/schemas/CorrelationTest'
      required:
      - matrix
      - n
      - names
      - tests
      additionalProperties: false
    Eigenanalysis:
      type: object
      properties:
        of:
          type: string
          description: The matrix that was analysed.
        n:
          type: integer
          format: int64
        names:
          type: array
          items:
            type: string
        values:
          type: array
          description: The largest first.
          items:
            type:
            - number
            - 'null'
            format: double
        proportions:
          type: array
          items:
            type:
            - number
            - 'null'
            format: double
        cumulative_proportions:
          type: array
          items:
            type:
            - number
            - 'null'
            format: double
        vectors:
          type: array
          description: A row for each name and a column for each value; the largest entry is positive.
          items:
            type: array
            items:
              type:
              - number
              - 'null'
              format: double
      required:
      - cumulative_proportions
      - n
      - names
      - of
      - proportions
      - values
      - vectors
      additionalProperties: false
    SweptMatrix:
      type: object
      properties:
        names:
          type: array
          items:
            type: string
        matrix:
          type: array
          items:
            type: array
            items:
              type:
              - number
              - 'null'
              format: double
        n:
          type: integer
          format: int64
        pivots:
          type: array
          description: The columns that were swept. They come first in `names`.
          items:
            type: string
      required:
      - matrix
      - n
      - names
      - pivots
      additionalProperties: false
    DescribeResponse:
      type: object
      properties:
        warnings:
          type: array
          items:
            $ref: '#/components/schemas/Notice'
        meta:
          $ref: '#/components/schemas/Meta'
        rows:
          $ref: '#/components/schemas/RowCounts'
        columns:
          type: array
          items:
            $ref: '#/components/schemas/ColumnSummary'
        partial:
          type: array
          description: The columns that the matrices are adjusted for.
          items:
            type: string
        covariance:
          $ref: '#/components/schemas/ColumnCovariance'
        correlation:
          description: Partial, with `partial`.
          $ref: '#/components/schemas/ColumnCorrelation'
        semipartial_correlation:
          description: Of the row's column as it is with the other's residual.
          $ref: '#/components/schemas/ColumnCorrelation'
        eigen:
          $ref: '#/components/schemas/Eigenanalysis'
        sweep:
          description: inv(X'X), coefficients and residual cross-products.
          $ref: '#/components/schemas/SweptMatrix'
        rescaled_sweep:
          description: Correlations of the estimates, standardized coefficients, partial correlations, and 1 - R^2 on the
            diagonal.
          $ref: '#/components/schemas/SweptMatrix'
      required:
      - columns
      - meta
      - rows
      - warnings
      additionalProperties: false
    DiagnosticsSummary:
      type: object
      properties:
        n:
          type: integer
          description: 'Observations: the rows used, each as often as its frequency.'
          format: int64
        rank:
          type: integer
          format: int64
        df_residual:
          type: integer
          format: int64
        sigma:
          type:
          - number
          - 'null'
          description: Of a linear model, as are `sse`, `press` and `durbin_watson`.
          format: double
        sse:
          type:
          - number
          - 'null'
          format: double
        press:
          type:
          - number
          - 'null'
          description: The weighted sum of squared predicted residuals.
          format: double
        durbin_watson:
          type:
          - number
          - 'null'
          format: double
        profiles:
          type: integer
          description: In a generalized model, the distinct combinations of predictors and offset.
          format: int64
        deviance:
          type:
          - number
          - 'null'
          description: By row.
          format: double
        pearson_chi_squared:
          type:
          - number
          - 'null'
          description: By row.
          format: double
        dispersion_ratio:
          type:
          - number
          - 'null'
          description: For counts, Pearson's chi-squared over its df.
          format: double
        c_statistic:
          type:
          - number
          - 'null'
          description: For a binomial response, the area under the ROC curve.
          format: double
      required:
      - df_residual
      - n
      - rank
      additionalProperties: false
    HeldOutSummary:
      type: object
      properties:
        n:
          type: integer
          description: Held-out observations that have a prediction residual.
          format: int64
        press:
          type:
          - number
          - 'null'
          description: The weighted sum of their squares.
          format: double
        root_mean_sq:
          type:
          - number
          - 'null'
          format: double
      required:
      - n
      - press
      - root_mean_sq
      additionalProperties: false
    FlaggedCase:
      type: object
      properties:
        row:
          type: integer
          format: int64
        id:
          type: string
        held_out:
          type: boolean
        reasons:
          type: array
          description: Each is the reason of a rule in `flag_rules`, or leverage_one.
          items:
            type: string
        studentized:
          type:
          - number
          - 'null'
          format: double
        leverage:
          type:
          - number
          - 'null'
          format: double
        cooks_distance:
          type:
          - number
          - 'null'
          format: double
      required:
      - cooks_distance
      - held_out
      - leverage
      - reasons
      - row
      - studentized
      additionalProperties: false
    FlagRule:
      type: object
      properties:
        reason:
          type: string
        limit:
          type:
          - number
          - 'null'
          format: double
        count:
          type: integer
          description: The rows beyond the limit, listed or not.
          format: int64
      required:
      - count
      - limit
      - reason
      additionalProperties: false
    DiagnosticTest:
      type: object
      properties:
        name:
          type: string
        statistic:
          type:
          - number
          - 'null'
          format: double
        df:
          type: integer
          format: int64
        df_denominator:
          type: integer
          format: int64
        p_value:
          type:
          - number
          - 'null'
          format: double
        p_value_unadjusted:
          type:
          - number
          - 'null'
          description: For the outlier test.
          format: double
        row:
          type: integer
          description: For the outlier test, the row with the largest studentized residual.
          format: int64
        method:
          type: string
          description: 'For Durbin-Watson, how the p-value is found: exact or beta.'
      required:
      - name
      - p_value
      - statistic
      additionalProperties: false
    RiskGroup:
      type: object
      properties:
        group:
          type: integer
          description: From the lowest fitted probability.
          format: int64
        n:
          type:
          - number
          - 'null'
          description: Trials.
          format: double
        events:
          type:
          - number
          - 'null'
          format: double
        expected:
          type:
          - number
          - 'null'
          format: double
      required:
      - events
      - expected
      - group
      - n
      additionalProperties: false
    LackOfFitSource:
      type: object
      properties:
        source:
          type: string
          description: lack_of_fit, pure_error or within_groups.
        df:
          type: integer
          format: int64
        sum_sq:
          type:
          - number
          - 'null'
          format: double
      required:
      - df
      - source
      - sum_sq
      additionalProperties: false
    ReplicateGroups:
      type: object
      properties:
        first_row:
          type: array
          items:
            type: integer
            format: int64
        n:
          type: array
          items:
            type: integer
            format: int64
        mean:
          type: array
          items:
            type:
            - number
            - 'null'
            format: double
        sum_sq:
          type: array
          items:
            type:
            - number
            - 'null'
            format: double
      required:
      - first_row
      - mean
      - n
      - sum_sq
      additionalProperties: false
    TermInflation:
      type: object
      properties:
        term:
          type: string
        df:
          type: integer
          format: int64
        tolerance:
          type:
          - number
          - 'null'
          format: double
        vif:
          type:
          - number
          - 'null'
          description: Generalized, for a term of several columns.
          format: double
        std_error_inflation:
          type:
          - number
          - 'null'
          description: vif to the power 1 / (2 df).
          format: double
      required:
      - df
      - std_error_inflation
      - term
      - tolerance
      - vif
      additionalProperties: false
    ColumnInflation:
      type: object
      properties:
        name:
          type: string
        tolerance:
          type:
          - number
          - 'null'
          format: double
        vif:
          type:
          - number
          - 'null'
          format: double
      required:
      - name
      - tolerance
      - vif
      additionalProperties: false
    CollinearityDimension:
      type: object
      properties:
        eigenvalue:
          type:
          - number
          - 'null'
          format: double
        condition_index:
          type:
          - number
          - 'null'
          format: double
        proportions:
          type: object
          description: The share of each coefficient's variance.
          additionalProperties:
            type:
            - number
            - 'null'
            format: double
        vector:
          type: object
          additionalProperties:
            type:
            - number
            - 'null'
            format: double
      required:
      - condition_index
      - eigenvalue
      - proportions
      additionalProperties: false
    Collinearity:
      type: object
      properties:
        terms:
          type: array
          items:
            $ref: '#/components/schemas/TermInflation'
        columns:
          type: array
          description: Present if a term has several columns.
          items:
            $ref: '#/components/schemas/ColumnInflation'
        scaled_sscp:
          type: array
          description: Of the columns as they are, with the intercept.
          items:
            $ref: '#/components/schemas/CollinearityDimension'
        correlation:
          type: array
          description: Of the centred columns.
          items:
            $ref: '#/components/schemas/CollinearityDimension'
      required:
      - correlation
      - scaled_sscp
      - terms
      additionalProperties: false
    CoefficientSensitivity:
      type: object
      properties:
        name:
          type: string
        digits:
          type: object
          description: By perturbed column, the digits of this coefficient that stay the same.
          additionalProperties:
            type:
            - number
            - 'null'
            format: double
      required:
      - digits
      - name
      additionalProperties: false
    CaseDiagnostics:
      type: object
      properties:
        row:
          type: array
          items:
            type: integer
            format: int64
        fitted:
          type: array
          items:
            type:
            - number
            - 'null'
            format: double
        residual:
          type: array
          items:
            type:
            - number
            - 'null'
            format: double
        studentized:
          type: array
          description: With sigma estimated without the case. For a held-out row, its prediction t.
          items:
            type:
            - number
            - 'null'
            format: double
        leverage:
          type: array
          description: Absent in a mixed model, as are `studentized` and `cooks_distance`.
          items:
            type:
            - number
            - 'null'
            format: double
        cooks_distance:
          type: array
          items:
            type:
            - number
            - 'null'
            format: double
        normalized:
          type: array
          description: In a mixed model, the residual freed of its variance and correlation.
          items:
            type:
            - number
            - 'null'
            format: double
        marginal_fitted:
          type: array
          description: In a mixed model, without the random effects.
          items:
            type:
            - number
            - 'null'
            format: double
        marginal_residual:
          type: array
          items:
            type:
            - number
            - 'null'
            format: double
        id:
          type: array
          description: With the option `id`.
          items:
            type:
            - string
            - 'null'
        held_out:
          type: array
          items:
            type: boolean
        observed:
          type: array
          items:
            type:
            - number
            - 'null'
            format: double
        standardized:
          type: array
          items:
            type:
            - number
            - 'null'
            format: double
        marginal_standardized:
          type: array
          description: In a mixed model, over the root of the row's whole variance.
          items:
            type:
            - number
            - 'null'
            format: double
        linear_predictor:
          type: array
          description: In a generalized model, as are the next three.
          items:
            type:
            - number
            - 'null'
            format: double
        pearson_residual:
          type: array
          items:
            type:
            - number
            - 'null'
            format: double
        deviance_residual:
          type: array
          items:
            type:
            - number
            - 'null'
            format: double
        standardized_pearson:
          type: array
          items:
            type:
            - number
            - 'null'
            format: double
        p_value:
          type: array
          description: Of `studentized`; two-sided, and not adjusted. From here on, linear.
          items:
            type:
            - number
            - 'null'
            format: double
        predicted_residual:
          type: array
          items:
            type:
            - number
            - 'null'
            format: double
        std_error_fit:
          type: array
          items:
            type:
            - number
            - 'null'
            format: double
        std_error_prediction:
          type: array
          items:
            type:
            - number
            - 'null'
            format: double
        leverage_statistic:
          type: array
          description: F.
          items:
            type:
            - number
            - 'null'
            format: double
        p_value_leverage:
          type: array
          description: Not adjusted.
          items:
            type:
            - number
            - 'null'
            format: double
        mahalanobis:
          type: array
          description: The squared distance.
          items:
            type:
            - number
            - 'null'
            format: double
        dffits:
          type: array
          items:
            type:
            - number
            - 'null'
            format: double
        covariance_ratio:
          type: array
          items:
            type:
            - number
            - 'null'
            format: double
        dfbetas:
          type: object
          additionalProperties:
            type: array
            items:
              type:
              - number
              - 'null'
              format: double
      required:
      - fitted
      - held_out
      - observed
      - residual
      - row
      - standardized
      additionalProperties: false
    PlotPoints:
      type: object
      properties:
        x:
          type: array
          items:
            type:
            - number
            - 'null'
            format: double
        level:
          type: array
          description: In place of `x`, for text or a factor.
          items:
            type:
            - string
            - 'null'
        y:
          type: array
          items:
            type:
            - number
            - 'null'
            format: double
        line:
          type: array
          description: What the model expects of `y`.
          items:
            type:
            - number
            - 'null'
            format: double
      additionalProperties: false
    DiagnosticCoordinates:
      type: object
      properties:
        row:
          type: array
          items:
            type: integer
            format: int64
        fitted:
          type: array
          items:
            type:
            - number
            - 'null'
            format: double
        residual:
          type: array
          items:
            type:
            - number
            - 'null'
            format: double
        studentized:
          type: array
          description: With sigma estimated without the case. For a held-out row, its prediction t.
          items:
            type:
            - number
            - 'null'
            format: double
        leverage:
          type: array
          description: Absent in a mixed model, as are `studentized` and `cooks_distance`.
          items:
            type:
            - number
            - 'null'
            format: double
        cooks_distance:
          type: array
          items:
            type:
            - number
            - 'null'
            format: double
        normalized:
          type: array
          description: In a mixed model, the residual freed of its variance and correlation.
          items:
            type:
            - number
            - 'null'
            format: double
        marginal_fitted:
          type: array
          description: In a mixed model, without the random effects.
          items:
            type:
            - number
            - 'null'
            format: double
        marginal_residual:
          type: array
          items:
            type:
            - number
            - 'null'
            format: double
        flagged:
          type: array
          description: The row is in the list of flagged cases.
          items:
            type: boolean
        normal_quantile:
          type: array
          description: Goes with `studentized` or, in a mixed model, `normalized`.
          items:
            type:
            - number
            - 'null'
            format: double
        half_normal_quantile:
          type: array
          description: Goes with the absolute value of `studentized`.
          items:
            type:
            - number
            - 'null'
            format: double
        against:
          type: object
          description: By column of the data.
          additionalProperties:
            $ref: '#/components/schemas/PlotPoints'
        added_variable:
          type: object
          description: By coefficient.
          additionalProperties:
            $ref: '#/components/schemas/PlotPoints'
        residual_plus_component:
          type: object
          description: By term.
          additionalProperties:
            $ref: '#/components/schemas/PlotPoints'
      required:
      - fitted
      - normal_quantile
      - residual
      - row
      additionalProperties: false
    DiagnosticsResponse:
      type: object
      properties:
        warnings:
          type: array
          items:
            $ref: '#/components/schemas/Notice'
        meta:
          $ref: '#/components/schemas/Meta'
        rows:
          $ref: '#/components/schemas/RowCounts'
        formula:
          type: string
          description: The model, with its terms written out.
        family:
          description: Of a generalized model.
          $ref: '#/components/schemas/ModelFamily'
        summary:
          $ref: '#/components/schemas/DiagnosticsSummary'
        held_out:
          $ref: '#/components/schemas/HeldOutSummary'
        flagged:
          type: array
          items:
            $ref: '#/components/schemas/FlaggedCase'
        flag_rules:
          type: array
          items:
            $ref: '#/components/schemas/FlagRule'
        tests:
          type: array
          items:
            $ref: '#/components/schemas/DiagnosticTest'
        risk_groups:
          type: array
          description: Of the Hosmer-Lemeshow test.
          items:
            $ref: '#/components/schemas/RiskGroup'
        lack_of_fit:
          type: array
          items:
            $ref: '#/components/schemas/LackOfFitSource'
        replicates:
          $ref: '#/components/schemas/ReplicateGroups'
        collinearity:
          $ref: '#/components/schemas/Collinearity'
        sensitivity:
          type: array
          items:
            $ref: '#/components/schemas/CoefficientSensitivity'
        cases:
          $ref: '#/components/schemas/CaseDiagnostics'
        plots:
          $ref: '#/components/schemas/DiagnosticCoordinates'
      required:
      - formula
      - meta
      - rows
      - summary
      - warnings
      additionalProperties: false
    Coefficient:
      type: object
      properties:
        estimate:
          type:
          - number
          - 'null'
          format: double
        std_error:
          type:
          - number
          - 'null'
          format: double
        statistic:
          type:
          - number
          - 'null'
          description: t; or z, where there is no `df`.
          format: double
        df:
          type:
          - number
          - 'null'
          format: double
        p_value:
          type:
          - number
          - 'null'
          format: double
        lower:
          type:
          - number
          - 'null'
          format: double
        upper:
          type:
          - number
          - 'null'
          format: double
        ratio:
          type:
          - number
          - 'null'
          description: exp(estimate), for a contrast under the logit or the log link.
          format: double
        ratio_lower:
          type:
          - number
          - 'null'
          format: double
        ratio_upper:
          type:
          - number
          - 'null'
          format: double
        name:
          type: string
        standardized:
          type:
          - number
          - 'null'
          description: In standard deviations of the response for one of the column.
          format: double
        aliased:
          type: boolean
          description: The column is a combination of earlier ones, and has no estimate.
      required:
      - aliased
      - estimate
      - lower
      - name
      - p_value
      - statistic
      - std_error
      - upper
      additionalProperties: false
    FitSummary:
      type: object
      properties:
        n:
          type: integer
          description: 'Observations: the rows used, each as often as its frequency.'
          format: int64
        rank:
          type: integer
          format: int64
        df_residual:
          type: integer
          format: int64
        spans_intercept:
          type: boolean
        log_likelihood:
          type:
          - number
          - 'null'
          description: Absent for a quasi family, as are `aic` and `bic`.
          format: double
        aic:
          type:
          - number
          - 'null'
          format: double
        bic:
          type:
          - number
          - 'null'
          format: double
        sigma:
          type:
          - number
          - 'null'
          format: double
        sse:
          type:
          - number
          - 'null'
          description: The weighted residual sum of squares.
          format: double
        r_squared:
          type:
          - number
          - 'null'
          description: Corrected if the model spans the intercept, and otherwise uncorrected.
          format: double
        adj_r_squared:
          type:
          - number
          - 'null'
          format: double
        r_squared_corrected:
          type:
          - number
          - 'null'
          description: Against the variation about the mean.
          format: double
        r_squared_uncorrected:
          type:
          - number
          - 'null'
          description: Against the variation about zero.
          format: double
        statistic:
          type:
          - number
          - 'null'
          description: F.
          format: double
        df:
          type: integer
          format: int64
        df_denominator:
          type:
          - number
          - 'null'
          format: double
        p_value:
          type:
          - number
          - 'null'
          format: double
        event:
          type: string
          description: The value of a two-valued response whose probability is modelled.
        events:
          type:
          - number
          - 'null'
          description: Of a binomial response, in the rows used.
          format: double
        trials:
          type:
          - number
          - 'null'
          format: double
        deviance:
          type:
          - number
          - 'null'
          format: double
        null_deviance:
          type:
          - number
          - 'null'
          description: Of the model with only the offset and any intercept.
          format: double
        df_null:
          type: integer
          format: int64
        pearson_chi_squared:
          type:
          - number
          - 'null'
          format: double
        dispersion:
          type:
          - number
          - 'null'
          description: The factor on the variance; for the negative binomial, k in mean + k mean^2.
          format: double
        dispersion_std_error:
          type:
          - number
          - 'null'
          description: Of k.
          format: double
        theta:
          type:
          - number
          - 'null'
          description: 1 / k.
          format: double
        penalized_log_likelihood:
          type:
          - number
          - 'null'
          description: With `firth`.
          format: double
        estimation:
          type: string
          description: 'Of a mixed model, as are the rest: reml or ml.'
        df_method:
          type: string
        structure:
          type: string
          description: With `repeated`, the one that was used.
        parameters:
          type: integer
          description: Fixed and covariance parameters, as `aic` and `bic` count them.
          format: int64
      required:
      - df_residual
      - n
      - rank
      - spans_intercept
      additionalProperties: false
    GlobalTest:
      type: object
      properties:
        statistic:
          type:
          - number
          - 'null'
          description: F, unless `distribution` says otherwise.
          format: double
        df:
          type: integer
          format: int64
        df_denominator:
          type:
          - number
          - 'null'
          description: Absent for chi-squared.
          format: double
        p_value:
          type:
          - number
          - 'null'
          format: double
        distribution:
          type: string
          description: 'In a generalized or mixed model: chi_squared or f.'
        name:
          type: string
          description: likelihood_ratio, score or wald; in a mixed model, null_model.
      required:
      - df
      - name
      - p_value
      - statistic
      additionalProperties: false
    GroupCount:
      type: object
      properties:
        group:
          type: string
          description: The grouping of a random term, or the subject.
        levels:
          type: integer
          format: int64
      required:
      - group
      - levels
      additionalProperties: false
    VarianceComponent:
      type: object
      properties:
        group:
          type: string
          description: The grouping of a random term, or Residual.
        std_error:
          type:
          - number
          - 'null'
          format: double
        lower:
          type:
          - number
          - 'null'
          format: double
        upper:
          type:
          - number
          - 'null'
          format: double
        term:
          type: string
          description: The random effect or, where variances differ by time, the time.
        variance:
          type:
          - number
          - 'null'
          format: double
        std_dev:
          type:
          - number
          - 'null'
          format: double
      required:
      - group
      - lower
      - std_dev
      - std_error
      - upper
      - variance
      additionalProperties: false
    CovarianceParameter:
      type: object
      properties:
        group:
          type: string
          description: The grouping of a random term, or Residual.
        std_error:
          type:
          - number
          - 'null'
          format: double
        lower:
          type:
          - number
          - 'null'
          format: double
        upper:
          type:
          - number
          - 'null'
          format: double
        name:
          type: string
          description: variance, covariance or correlation, with what it is of in brackets.
        estimate:
          type:
          - number
          - 'null'
          format: double
      required:
      - estimate
      - group
      - lower
      - name
      - std_error
      - upper
      additionalProperties: false
    NamedMatrix:
      type: object
      properties:
        names:
          type: array
          items:
            type: string
        matrix:
          type: array
          items:
            type: array
            items:
              type:
              - number
              - 'null'
              format: double
      required:
      - matrix
      - names
      additionalProperties: false
    IntraclassCorrelation:
      type: object
      properties:
        group:
          type: string
          description: The grouping of a random term, or Residual.
        estimate:
          type:
          - number
          - 'null'
          description: Of two rows in one level of the group.
          format: double
        std_error:
          type:
          - number
          - 'null'
          format: double
      required:
      - estimate
      - group
      - std_error
      additionalProperties: false
    RandomEffects:
      type: object
      properties:
        group:
          type: array
          items:
            type: string
        level:
          type: array
          items:
            type: string
        term:
          type: array
          items:
            type: string
        estimate:
          type: array
          items:
            type:
            - number
            - 'null'
            format: double
        std_error:
          type: array
          description: Of the error of prediction.
          items:
            type:
            - number
            - 'null'
            format: double
      required:
      - estimate
      - group
      - level
      - std_error
      - term
      additionalProperties: false
    FittedValues:
      type: object
      properties:
        row:
          type: array
          items:
            type: integer
            format: int64
        fitted:
          type: array
          items:
            type:
            - number
            - 'null'
            format: double
        residual:
          type: array
          items:
            type:
            - number
            - 'null'
            format: double
        marginal_fitted:
          type: array
          description: In a mixed model, without the random effects.
          items:
            type:
            - number
            - 'null'
            format: double
        marginal_residual:
          type: array
          items:
            type:
            - number
            - 'null'
            format: double
      required:
      - fitted
      - residual
      - row
      additionalProperties: false
    DesignMatrix:
      type: object
      properties:
        row:
          type: array
          items:
            type: integer
            format: int64
        columns:
          type: object
          additionalProperties:
            type: array
            items:
              type:
              - number
              - 'null'
              format: double
      required:
      - columns
      - row
      additionalProperties: false
    FitResponse:
      type: object
      properties:
        warnings:
          type: array
          items:
            $ref: '#/components/schemas/Notice'
        meta:
          $ref: '#/components/schemas/Meta'
        rows:
          $ref: '#/components/schemas/RowCounts'
        formula:
          type: string
          description: The model, with its terms written out.
        family:
          description: Of a generalized model.
          $ref: '#/components/schemas/ModelFamily'
        coefficients:
          type: array
          items:
            $ref: '#/components/schemas/Coefficient'
        summary:
          $ref: '#/components/schemas/FitSummary'
        tests:
          type: array
          description: That no term has an effect or, in a mixed model, that rows are independent.
          items:
            $ref: '#/components/schemas/GlobalTest'
        groups:
          type: array
          description: In a mixed model, as are the next six.
          items:
            $ref: '#/components/schemas/GroupCount'
        variance_components:
          type: array
          items:
            $ref: '#/components/schemas/VarianceComponent'
        covariance_parameters:
          type: array
          description: Where some are not variances.
          items:
            $ref: '#/components/schemas/CovarianceParameter'
        covariance_matrices:
          type: object
          description: By group; Residual is over the times.
          additionalProperties:
            $ref: '#/components/schemas/NamedMatrix'
        correlation_matrices:
          type: object
          additionalProperties:
            $ref: '#/components/schemas/NamedMatrix'
        intraclass_correlations:
          type: array
          items:
            $ref: '#/components/schemas/IntraclassCorrelation'
        random_effects:
          $ref: '#/components/schemas/RandomEffects'
        covariance:
          $ref: '#/components/schemas/NamedMatrix'
        correlation:
          $ref: '#/components/schemas/NamedMatrix'
        fitted:
          $ref: '#/components/schemas/FittedValues'
        design_matrix:
          $ref: '#/components/schemas/DesignMatrix'
        model:
          description: For /predict, in place of the data and the formula.
          $ref: '#/components/schemas/SavedModel'
      required:
      - coefficients
      - formula
      - meta
      - rows
      - summary
      - warnings
      additionalProperties: false
    RowEstimate:
      type: object
      properties:
        estimate:
          type:
          - number
          - 'null'
          format: double
        std_error:
          type:
          - number
          - 'null'
          format: double
        statistic:
          type:
          - number
          - 'null'
          description: t; or z, where there is no `df`.
          format: double
        df:
          type:
          - number
          - 'null'
          format: double
        p_value:
          type:
          - number
          - 'null'
          format: double
        lower:
          type:
          - number
          - 'null'
          format: double
        upper:
          type:
          - number
          - 'null'
          format: double
        ratio:
          type:
          - number
          - 'null'
          description: exp(estimate), for a contrast under the logit or the log link.
          format: double
        ratio_lower:
          type:
          - number
          - 'null'
          format: double
        ratio_upper:
          type:
          - number
          - 'null'
          format: double
        label:
          type: string
          description: The combination of coefficients.
        null_value:
          type:
          - number
          - 'null'
          description: What the hypothesis says that it equals.
          format: double
        p_value_unadjusted:
          type:
          - number
          - 'null'
          format: double
      required:
      - estimate
      - label
      - lower
      - null_value
      - p_value
      - statistic
      - std_error
      - upper
      additionalProperties: false
    HypothesisTest:
      type: object
      properties:
        statistic:
          type:
          - number
          - 'null'
          description: F, unless `distribution` says otherwise.
          format: double
        df:
          type: integer
          format: int64
        df_denominator:
          type:
          - number
          - 'null'
          description: Absent for chi-squared.
          format: double
        p_value:
          type:
          - number
          - 'null'
          format: double
        distribution:
          type: string
          description: 'In a generalized or mixed model: chi_squared or f.'
        test:
          type: string
          description: 'In a generalized or mixed model: wald or likelihood_ratio.'
        label:
          type: string
        sum_sq:
          type:
          - number
          - 'null'
          format: double
        p_value_unadjusted:
          type:
          - number
          - 'null'
          format: double
        estimates:
          type: array
          items:
            $ref: '#/components/schemas/RowEstimate'
      required:
      - df
      - estimates
      - label
      - p_value
      - statistic
      additionalProperties: false
    GlhResponse:
      type: object
      properties:
        warnings:
          type: array
          items:
            $ref: '#/components/schemas/Notice'
        meta:
          $ref: '#/components/schemas/Meta'
        rows:
          $ref: '#/components/schemas/RowCounts'
        formula:
          type: string
          description: The model, with its terms written out.
        family:
          description: Of a generalized model.
          $ref: '#/components/schemas/ModelFamily'
        tests:
          type: array
          items:
            $ref: '#/components/schemas/HypothesisTest'
      required:
      - formula
      - meta
      - rows
      - tests
      - warnings
      additionalProperties: false
    EquivalenceTest:
      type: object
      properties:
        p_value_lower:
          type:
          - number
          - 'null'
          description: Of the test that the value is above the lower margin.
          format: double
        p_value_upper:
          type:
          - number
          - 'null'
          description: Of the test that the value is below the upper margin.
          format: double
        p_value:
          type:
          - number
          - 'null'
          description: The larger of the two, adjusted for the family.
          format: double
        within_margins:
          type: boolean
          description: The interval lies between the margins. Absent where there is no interval.
      required:
      - p_value
      - p_value_lower
      - p_value_upper
      additionalProperties: false
    AdjustedMean:
      type: object
      properties:
        estimate:
          type:
          - number
          - 'null'
          format: double
        std_error:
          type:
          - number
          - 'null'
          format: double
        statistic:
          type:
          - number
          - 'null'
          description: t; or z, where there is no `df`.
          format: double
        df:
          type:
          - number
          - 'null'
          format: double
        p_value:
          type:
          - number
          - 'null'
          format: double
        lower:
          type:
          - number
          - 'null'
          format: double
        upper:
          type:
          - number
          - 'null'
          format: double
        p_value_unadjusted:
          type:
          - number
          - 'null'
          format: double
        equivalence:
          description: With `margins`.
          $ref: '#/components/schemas/EquivalenceTest'
        levels:
          type: object
          description: Of the factors in `of` and `within`.
          additionalProperties:
            type: string
        intercept:
          type:
          - number
          - 'null'
          description: 'With `slope_of`: the line''s height where the covariate is zero.'
          format: double
        intercept_std_error:
          type:
          - number
          - 'null'
          format: double
      required:
      - estimate
      - levels
      - lower
      - p_value
      - statistic
      - std_error
      - upper
      additionalProperties: false
    MeansComparison:
      type: object
      properties:
        estimate:
          type:
          - number
          - 'null'
          format: double
        std_error:
          type:
          - number
          - 'null'
          format: double
        statistic:
          type:
          - number
          - 'null'
          description: t; or z, where there is no `df`.
          format: double
        df:
          type:
          - number
          - 'null'
          format: double
        p_value:
          type:
          - number
          - 'null'
          format: double
        lower:
          type:
          - number
          - 'null'
          format: double
        upper:
          type:
          - number
          - 'null'
          format: double
        p_value_unadjusted:
          type:
          - number
          - 'null'
          format: double
        equivalence:
          description: With `margins`.
          $ref: '#/components/schemas/EquivalenceTest'
        within:
          type: object
          description: The slice.
          additionalProperties:
            type: string
        weights:
          type: array
          description: 'Of a trend or a custom contrast: one for each mean of the slice.'
          items:
            type:
            - number
            - 'null'
            format: double
        label:
          type: string
      required:
      - estimate
      - label
      - lower
      - p_value
      - statistic
      - std_error
      - upper
      additionalProperties: false
    SliceTest:
      type: object
      properties:
        statistic:
          type:
          - number
          - 'null'
          description: F, unless `distribution` says otherwise.
          format: double
        df:
          type: integer
          format: int64
        df_denominator:
          type:
          - number
          - 'null'
          description: Absent for chi-squared.
          format: double
        p_value:
          type:
          - number
          - 'null'
          format: double
        distribution:
          type: string
          description: 'In a generalized or mixed model: chi_squared or f.'
        within:
          type: object
          description: The slice.
          additionalProperties:
            type: string
      required:
      - df
      - p_value
      - statistic
      additionalProperties: false
    MeansResponse:
      type: object
      properties:
        warnings:
          type: array
          items:
            $ref: '#/components/schemas/Notice'
        meta:
          $ref: '#/components/schemas/Meta'
        rows:
          $ref: '#/components/schemas/RowCounts'
        formula:
          type: string
          description: The model, with its terms written out.
        family:
          description: Of a generalized model.
          $ref: '#/components/schemas/ModelFamily'
        response:
          type: string
          description: What the means are of.
        quantity:
          type: string
          description: 'What `means` holds: mean, geometric_mean, probability or slope.'
        comparison:
          type: string
          description: 'What `comparisons` holds: difference, ratio, link_difference, or the family''s ratio.'
        slope_of:
          type: string
        adjust:
          type: string
          description: The adjustment of the comparisons or, with none, of the means.
        confidence:
          type:
          - number
          - 'null'
          format: double
        null_value:
          type:
          - number
          - 'null'
          description: Absent for means under the inverse link.
          format: double
        margins:
          type: array
          items:
            type:
            - number
            - 'null'
            format: double
        averaged_over:
          type: array
          items:
            type: string
        at:
          type: object
          description: The values at which the covariates are held.
          additionalProperties:
            type: array
            items:
              type:
              - number
              - 'null'
              format: double
        means:
          type: array
          items:
            $ref: '#/components/schemas/AdjustedMean'
        comparisons:
          type: array
          items:
            $ref: '#/components/schemas/MeansComparison'
        tests:
          type: array
          description: For each slice, that its means are equal.
          items:
            $ref: '#/components/schemas/SliceTest'
      required:
      - adjust
      - at
      - averaged_over
      - confidence
      - formula
      - means
      - meta
      - quantity
      - response
      - rows
      - warnings
      additionalProperties: false
    PowerResult:
      type: object
      properties:
        n:
          type: integer
          description: Subjects PER GROUP; if the groups differ, in the smallest.
          format: int64
        n_total:
          type: integer
          description: Subjects in all groups together.
          format: int64
        group_sizes:
          type: array
          items:
            type: integer
            format: int64
        difference:
          type:
          - number
          - 'null'
          description: The second group minus the first.
          format: double
        null_difference:
          type:
          - number
          - 'null'
          format: double
        means:
          type: array
          description: After `scale`.
          items:
            type:
            - number
            - 'null'
            format: double
        between_sd:
          type:
          - number
          - 'null'
          format: double
        r_squared:
          type:
          - number
          - 'null'
          format: double
        predictors:
          type: integer
          format: int64
        covariates:
          type: integer
          format: int64
        p1:
          type:
          - number
          - 'null'
          format: double
        p2:
          type:
          - number
          - 'null'
          format: double
        scale:
          type:
          - number
          - 'null'
          format: double
        contrast_values:
          type: array
          description: C beta, after `scale`.
          items:
            type:
            - number
            - 'null'
            format: double
        sd:
          type:
          - number
          - 'null'
          format: double
        variance:
          type:
          - number
          - 'null'
          format: double
        sd_df:
          type:
          - number
          - 'null'
          format: double
        alpha:
          type:
          - number
          - 'null'
          format: double
        target_power:
          type:
          - number
          - 'null'
          description: The request's `power`.
          format: double
        df:
          type: integer
          format: int64
        df_denominator:
          type: integer
          format: int64
        noncentrality:
          type:
          - number
          - 'null'
          description: 'Of F or chi-squared: the square of that of t or z.'
          format: double
        power:
          type:
          - number
          - 'null'
          description: What these group sizes and this effect reach.
          format: double
        noncentrality_lower:
          type:
          - number
          - 'null'
          description: With `sd_df`, as are all the limits.
          format: double
        noncentrality_upper:
          type:
          - number
          - 'null'
          format: double
        noncentrality_lower_one_sided:
          type:
          - number
          - 'null'
          format: double
        power_lower:
          type:
          - number
          - 'null'
          format: double
        power_upper:
          type:
          - number
          - 'null'
          format: double
        power_lower_one_sided:
          type:
          - number
          - 'null'
          format: double
      required:
      - alpha
      - group_sizes
      - n
      - n_total
      - noncentrality
      - power
      additionalProperties: false
    PowerResponse:
      type: object
      properties:
        warnings:
          type: array
          items:
            $ref: '#/components/schemas/Notice'
        meta:
          $ref: '#/components/schemas/Meta'
        test:
          type: string
        alternative:
          type: string
        method:
          type: string
          description: For two_proportions.
        solved_for:
          type: string
          description: The field of `results` that was left out of the request.
        target:
          type: string
          description: With `sd_df` and `power`, what was made to reach it.
        confidence:
          type:
          - number
          - 'null'
          description: With `sd_df`.
          format: double
        varied:
          type: array
          description: The fields of `results` that were lists; the last changes fastest.
          items:
            type: string
        results:
          type: array
          description: A row for each combination of the lists.
          items:
            $ref: '#/components/schemas/PowerResult'
      required:
      - alternative
      - meta
      - results
      - solved_for
      - test
      - warnings
      additionalProperties: false
    Predictions:
      type: object
      properties:
        row:
          type: array
          description: Of `new_data`, from 1.
          items:
            type: integer
            format: int64
        estimate:
          type: array
          items:
            type:
            - number
            - 'null'
            format: double
        std_error:
          type: array
          description: Of the estimated mean.
          items:
            type:
            - number
            - 'null'
            format: double
        df:
          type: array
          description: Absent where the limits are normal ones.
          items:
            type:
            - number
            - 'null'
            format: double
        lower:
          type: array
          description: Confidence limit for the mean.
          items:
            type:
            - number
            - 'null'
            format: double
        upper:
          type: array
          items:
            type:
            - number
            - 'null'
            format: double
        prediction_std_error:
          type: array
          description: Of one new observation about the estimate.
          items:
            type:
            - number
            - 'null'
            format: double
        prediction_df:
          type: array
          description: In a mixed model, where the prediction limits don't have `df`.
          items:
            type:
            - number
            - 'null'
            format: double
        prediction_lower:
          type: array
          description: Limit for one new observation.
          items:
            type:
            - number
            - 'null'
            format: double
        prediction_upper:
          type: array
          items:
            type:
            - number
            - 'null'
            format: double
        weight:
          type: array
          description: In a weighted model, the new row's.
          items:
            type:
            - number
            - 'null'
            format: double
        link_estimate:
          type: array
          description: In a generalized model, the linear predictor.
          items:
            type:
            - number
            - 'null'
            format: double
        link_std_error:
          type: array
          items:
            type:
            - number
            - 'null'
            format: double
        link_lower:
          type: array
          items:
            type:
            - number
            - 'null'
            format: double
        link_upper:
          type: array
          items:
            type:
            - number
            - 'null'
            format: double
        leverage:
          type: array
          description: In a linear model.
          items:
            type:
            - number
            - 'null'
            format: double
        extrapolation:
          type: array
          description: The row lies beyond those that were fitted. Not from `summaries`.
          items:
            type:
            - boolean
            - 'null'
      required:
      - estimate
      - lower
      - row
      - std_error
      - upper
      additionalProperties: false
    StandardsRange:
      type: object
      properties:
        lower:
          type:
          - number
          - 'null'
          format: double
        upper:
          type:
          - number
          - 'null'
          format: double
      required:
      - lower
      - upper
      additionalProperties: false
    InversePredictions:
      type: object
      properties:
        row:
          type: array
          description: Of `new_data`, from 1; the first of a sample's rows.
          items:
            type: integer
            format: int64
        sample:
          type: array
          items:
            type: string
        replicates:
          type: array
          description: The readings that count.
          items:
            type: integer
            format: int64
        response:
          type: array
          description: Their mean, on the scale of the model's response.
          items:
            type:
            - number
            - 'null'
            format: double
        estimate:
          type: array
          items:
            type:
            - number
            - 'null'
            format: double
        std_error:
          type: array
          description: By the delta method.
          items:
            type:
            - number
            - 'null'
            format: double
        df:
          type: array
          items:
            type:
            - number
            - 'null'
            format: double
        lower:
          type: array
          description: Null where there is no bound.
          items:
            type:
            - number
            - 'null'
            format: double
        upper:
          type: array
          items:
            type:
            - number
            - 'null'
            format: double
        interval:
          type: array
          description: bounded, unbounded, disjoint or truncated.
          items:
            type:
            - string
            - 'null'
        out_of_range:
          type: array
          description: The sample lies outside the standards.
          items:
            type:
            - boolean
            - 'null'
      required:
      - df
      - estimate
      - interval
      - lower
      - out_of_range
      - replicates
      - response
      - row
      - std_error
      - upper
      additionalProperties: false
    InverseSolution:
      type: object
      properties:
        row:
          type: integer
          format: int64
        estimate:
          type:
          - number
          - 'null'
          format: double
      required:
      - estimate
      - row
      additionalProperties: false
    InversePiece:
      type: object
      properties:
        row:
          type: integer
          format: int64
        lower:
          type:
          - number
          - 'null'
          description: Null where there is no bound.
          format: double
        upper:
          type:
          - number
          - 'null'
          format: double
      required:
      - lower
      - row
      - upper
      additionalProperties: false
    BackCalculated:
      type: object
      properties:
        row:
          type: array
          description: Of `data`, from 1.
          items:
            type: integer
            format: int64
        nominal:
          type: array
          items:
            type:
            - number
            - 'null'
            format: double
        response:
          type: array
          items:
            type:
            - number
            - 'null'
            format: double
        estimate:
          type: array
          items:
            type:
            - number
            - 'null'
            format: double
        recovery_percent:
          type: array
          description: 100 estimate / nominal.
          items:
            type:
            - number
            - 'null'
            format: double
        used:
          type: array
          description: False for a standard that is held out.
          items:
            type: boolean
      required:
      - estimate
      - nominal
      - recovery_percent
      - response
      - row
      - used
      additionalProperties: false
    PredictResponse:
      type: object
      properties:
        warnings:
          type: array
          items:
            $ref: '#/components/schemas/Notice'
        meta:
          $ref: '#/components/schemas/Meta'
        formula:
          type: string
          description: The model, with its terms written out.
        response:
          type: string
          description: What is predicted.
        family:
          description: Of a generalized model.
          $ref: '#/components/schemas/ModelFamily'
        predictions:
          description: Absent with `inverse`.
          $ref: '#/components/schemas/Predictions'
        solve_for:
          type: string
          description: With `inverse`, the unknown.
        range:
          description: With `inverse`, of the unknown among the standards used.
          $ref: '#/components/schemas/StandardsRange'
        inverse:
          description: An entry for each sample.
          $ref: '#/components/schemas/InversePredictions'
        solutions:
          type: array
          description: For samples whose response the curve meets more than once.
          items:
            $ref: '#/components/schemas/InverseSolution'
        pieces:
          type: array
          description: Of confidence sets that are not one interval.
          items:
            $ref: '#/components/schemas/InversePiece'
        standards:
          description: 'With `inverse` and `data`: the rows fitted, read back.'
          $ref: '#/components/schemas/BackCalculated'
        rows:
          description: Of `data`; absent with a saved model.
          $ref: '#/components/schemas/RowCounts'
      required:
      - formula
      - meta
      - response
      - warnings
      additionalProperties: false
    SearchMeasures:
      type: object
      properties:
        parameters:
          type: integer
          description: The rank of the model.
          format: int64
        sse:
          type:
          - number
          - 'null'
          description: Of a linear model, as are `r_squared` and `adj_r_squared`.
          format: double
        r_squared:
          type:
          - number
          - 'null'
          format: double
        adj_r_squared:
          type:
          - number
          - 'null'
          format: double
        deviance:
          type:
          - number
          - 'null'
          description: Of a generalized model.
          format: double
        cp:
          type:
          - number
          - 'null'
          description: Absent if the model with every term leaves no error.
          format: double
        aic:
          type:
          - number
          - 'null'
          description: Absent for a quasi family, as is `bic`.
          format: double
        bic:
          type:
          - number
          - 'null'
          format: double
      required:
      - parameters
      additionalProperties: false
    SearchStep:
      type: object
      properties:
        parameters:
          type: integer
          description: The rank of the model.
          format: int64
        sse:
          type:
          - number
          - 'null'
          description: Of a linear model, as are `r_squared` and `adj_r_squared`.
          format: double
        r_squared:
          type:
          - number
          - 'null'
          format: double
        adj_r_squared:
          type:
          - number
          - 'null'
          format: double
        deviance:
          type:
          - number
          - 'null'
          description: Of a generalized model.
          format: double
        cp:
          type:
          - number
          - 'null'
          description: Absent if the model with every term leaves no error.
          format: double
        aic:
          type:
          - number
          - 'null'
          description: Absent for a quasi family, as is `bic`.
          format: double
        bic:
          type:
          - number
          - 'null'
          format: double
        step:
          type: integer
          description: Absent for a move that was declined.
          format: int64
        action:
          type: string
          description: add or drop.
        term:
          type: string
          description: For setwise, the name of a set.
        parents:
          type: array
          description: The terms that enter with it.
          items:
            type: string
        df:
          type: integer
          format: int64
        statistic:
          type:
          - number
          - 'null'
          description: F, unless `distribution` says otherwise.
          format: double
        distribution:
          type: string
          description: 'In a generalized model: chi_squared or f.'
        df_denominator:
          type:
          - number
          - 'null'
          description: Absent for chi-squared, or if `error_mean_square` is taken as exact.
          format: double
        p_value:
          type:
          - number
          - 'null'
          format: double
      required:
      - action
      - df
      - p_value
      - parameters
      - statistic
      - term
      additionalProperties: false
    SearchSubset:
      type: object
      properties:
        parameters:
          type: integer
          description: The rank of the model.
          format: int64
        sse:
          type:
          - number
          - 'null'
          description: Of a linear model, as are `r_squared` and `adj_r_squared`.
          format: double
        r_squared:
          type:
          - number
          - 'null'
          format: double
        adj_r_squared:
          type:
          - number
          - 'null'
          format: double
        deviance:
          type:
          - number
          - 'null'
          description: Of a generalized model.
          format: double
        cp:
          type:
          - number
          - 'null'
          description: Absent if the model with every term leaves no error.
          format: double
        aic:
          type:
          - number
          - 'null'
          description: Absent for a quasi family, as is `bic`.
          format: double
        bic:
          type:
          - number
          - 'null'
          format: double
        rank:
          type: integer
          description: Its place in this list, from 1.
          format: int64
        terms:
          type: array
          items:
            type: string
        size:
          type: integer
          description: The number of terms.
          format: int64
      required:
      - parameters
      - rank
      - size
      - terms
      additionalProperties: false
    RidgeCoefficient:
      type: object
      properties:
        name:
          type: string
        estimate:
          type:
          - number
          - 'null'
          format: double
      required:
      - estimate
      - name
      additionalProperties: false
    RidgePath:
      type: object
      properties:
        penalty:
          type: array
          items:
            type:
            - number
            - 'null'
            format: double
        df:
          type: array
          items:
            type:
            - number
            - 'null'
            format: double
        gcv:
          type: array
          items:
            type:
            - number
            - 'null'
            format: double
      required:
      - df
      - gcv
      - penalty
      additionalProperties: false
    RidgeFit:
      type: object
      properties:
        penalty:
          type:
          - number
          - 'null'
          format: double
        df:
          type:
          - number
          - 'null'
          description: The trace of the hat matrix, with the intercept.
          format: double
        gcv:
          type:
          - number
          - 'null'
          description: n sse / (n - df)^2.
          format: double
        sse:
          type:
          - number
          - 'null'
          format: double
        r_squared:
          type:
          - number
          - 'null'
          format: double
        coefficients:
          type: array
          items:
            $ref: '#/components/schemas/RidgeCoefficient'
        path:
          $ref: '#/components/schemas/RidgePath'
      required:
      - coefficients
      - df
      - gcv
      - path
      - penalty
      - r_squared
      - sse
      additionalProperties: false
    SelectedFit:
      type: object
      properties:
        formula:
          type: string
        coefficients:
          type: array
          items:
            $ref: '#/components/schemas/Coefficient'
        summary:
          $ref: '#/components/schemas/FitSummary'
        tests:
          type: array
          items:
            $ref: '#/components/schemas/GlobalTest'
        covariance:
          $ref: '#/components/schemas/NamedMatrix'
        correlation:
          $ref: '#/components/schemas/NamedMatrix'
        fitted:
          $ref: '#/components/schemas/FittedValues'
        design_matrix:
          $ref: '#/components/schemas/DesignMatrix'
        model:
          description: For /predict.
          $ref: '#/components/schemas/SavedModel'
        rows:
          $ref: '#/components/schemas/RowCounts'
      required:
      - coefficients
      - formula
      - rows
      - summary
      additionalProperties: false
    TimesChosen:
      type: object
      properties:
        term:
          type: string
        share:
          type:
          - number
          - 'null'
          description: Of the folds.
          format: double
        count:
          type: integer
          format: int64
      required:
      - count
      - share
      - term
      additionalProperties: false
    HeldOutPredictions:
      type: object
      properties:
        row:
          type: array
          items:
            type: integer
            format: int64
        fold:
          type: array
          items:
            type: integer
            format: int64
        predicted:
          type: array
          items:
            type:
            - number
            - 'null'
            format: double
        residual:
          type: array
          items:
            type:
            - number
            - 'null'
            format: double
      required:
      - fold
      - predicted
      - residual
      - row
      additionalProperties: false
    SearchValidation:
      type: object
      properties:
        method:
          type: string
        folds:
          type: integer
          description: How many times the search was repeated.
          format: int64
        n_training:
          type: integer
          description: For split.
          format: int64
        n_predicted:
          type: integer
          format: int64
        n_unpredicted:
          type: integer
          description: Held out, but with a level or pattern that the training rows lack.
          format: int64
        mse:
          type:
          - number
          - 'null'
          description: The mean of the weighted squared errors of prediction.
          format: double
        rmse:
          type:
          - number
          - 'null'
          format: double
        r_squared:
          type:
          - number
          - 'null'
          description: 1 - sse / total, in the observations predicted. It may be negative.
          format: double
        r_squared_training:
          type:
          - number
          - 'null'
          description: 'For split: the squared correlation in the training rows.'
          format: double
        correlation:
          type:
          - number
          - 'null'
          description: 'For split: of the response and its prediction in the rows held out.'
          format: double
        squared_correlation:
          type:
          - number
          - 'null'
          description: For split.
          format: double
        shrinkage:
          type:
          - number
          - 'null'
          description: 'For split: r_squared_training - squared_correlation.'
          format: double
        relative_shrinkage:
          type:
          - number
          - 'null'
          description: 'For split: as a share of r_squared_training.'
          format: double
        chosen:
          type: array
          description: How often each term was chosen. Absent for ridge.
          items:
            $ref: '#/components/schemas/TimesChosen'
        predictions:
          $ref: '#/components/schemas/HeldOutPredictions'
      required:
      - folds
      - method
      - mse
      - n_predicted
      - n_unpredicted
      - r_squared
      - rmse
      additionalProperties: false
    SelectResponse:
      type: object
      properties:
        warnings:
          type: array
          items:
            $ref: '#/components/schemas/Notice'
        meta:
          $ref: '#/components/schemas/Meta'
        rows:
          $ref: '#/components/schemas/RowCounts'
        method:
          type: string
        criterion:
          type: string
        formula:
          type: string
          description: The model chosen.
        family:
          description: Of a generalized model.
          $ref: '#/components/schemas/ModelFamily'
        selected:
          type: array
          description: Its terms.
          items:
            type: string
        adjusted_f:
          type:
          - number
          - 'null'
          description: 'For forward, backward and stepwise: F for the whole search.'
          format: double
        start:
          description: The model before the first step.
          $ref: '#/components/schemas/SearchMeasures'
        steps:
          type: array
          description: Each move, with the measures of the model after it.
          items:
            $ref: '#/components/schemas/SearchStep'
        declined:
          type: array
          description: The moves that were open at the end.
          items:
            $ref: '#/components/schemas/SearchStep'
        subsets:
          type: array
          description: Best first.
          items:
            $ref: '#/components/schemas/SearchSubset'
        ridge:
          $ref: '#/components/schemas/RidgeFit'
        fit:
          description: The model chosen, as /fit gives it, on the rows of the search.
          $ref: '#/components/schemas/SelectedFit'
        validation:
          $ref: '#/components/schemas/SearchValidation'
      required:
      - formula
      - meta
      - method
      - rows
      - selected
      - warnings
      additionalProperties: false
    SummarizeResponse:
      type: object
      properties:
        warnings:
          type: array
          items:
            $ref: '#/components/schemas/Notice'
        meta:
          $ref: '#/components/schemas/Meta'
        rows:
          $ref: '#/components/schemas/RowCounts'
        formula:
          type: string
        summary:
          description: For `summaries`, here or in /fit, /glh, /anova, /means, /predict and /select.
          $ref: '#/components/schemas/SavedSummary'
      required:
      - formula
      - meta
      - rows
      - summary
      - warnings
      additionalProperties: false
    PowerScoreTest:
      type: object
      properties:
        estimate:
          type:
          - number
          - 'null'
          description: The power after one step from 1.
          format: double
        std_error:
          type:
          - number
          - 'null'
          format: double
        statistic:
          type:
          - number
          - 'null'
          description: t, for the power 1.
          format: double
        df:
          type: integer
          format: int64
        p_value:
          type:
          - number
          - 'null'
          format: double
      required:
      - df
      - estimate
      - p_value
      - statistic
      - std_error
      additionalProperties: false
    PowerRatioTest:
      type: object
      properties:
        power:
          type:
          - number
          - 'null'
          format: double
        statistic:
          type:
          - number
          - 'null'
          description: Chi-squared.
          format: double
        df:
          type: integer
          format: int64
        p_value:
          type:
          - number
          - 'null'
          format: double
      required:
      - df
      - p_value
      - power
      - statistic
      additionalProperties: false
    BoxCoxPoint:
      type: object
      properties:
        power:
          type:
          - number
          - 'null'
          format: double
        log_likelihood:
          type:
          - number
          - 'null'
          description: Of the response as given, so at power 1 it is that of /fit.
          format: double
        sse:
          type:
          - number
          - 'null'
          description: Of the power scaled by the geometric mean.
          format: double
        r_squared:
          type:
          - number
          - 'null'
          format: double
      required:
      - log_likelihood
      - power
      - r_squared
      - sse
      additionalProperties: false
    BoxCox:
      type: object
      properties:
        power:
          type:
          - number
          - 'null'
          description: By maximum likelihood.
          format: double
        lower:
          type:
          - number
          - 'null'
          description: Of the likelihood interval.
          format: double
        upper:
          type:
          - number
          - 'null'
          format: double
        convenient_power:
          type:
          - number
          - 'null'
          description: The nearest of 0, 0.5, 1, 2, 3 and their negatives in the interval.
          format: double
        log_likelihood:
          type:
          - number
          - 'null'
          format: double
        log_likelihood_at_limits:
          type:
          - number
          - 'null'
          format: double
        geometric_mean:
          type:
          - number
          - 'null'
          format: double
        n:
          type: integer
          format: int64
        score_test:
          description: Atkinson's.
          $ref: '#/components/schemas/PowerScoreTest'
        likelihood_ratio_tests:
          type: array
          description: Of the log, and of no transformation.
          items:
            $ref: '#/components/schemas/PowerRatioTest'
        profile:
          type: array
          items:
            $ref: '#/components/schemas/BoxCoxPoint'
      required:
      - geometric_mean
      - likelihood_ratio_tests
      - log_likelihood
      - log_likelihood_at_limits
      - lower
      - n
      - power
      - profile
      - score_test
      - upper
      additionalProperties: false
    PredictorPower:
      type: object
      properties:
        term:
          type: string
        one_step_power:
          type:
          - number
          - 'null'
          description: 1 plus the coefficient of x log x over that of x in the model without it.
          format: double
        statistic:
          type:
          - number
          - 'null'
          description: t of x log x, which tests the power 1.
          format: double
        df:
          type: integer
          format: int64
        p_value:
          type:
          - number
          - 'null'
          format: double
        power:
          type:
          - number
          - 'null'
          description: By least squares.
          format: double
        std_error:
          type:
          - number
          - 'null'
          description: Of `power`.
          format: double
        lower:
          type:
          - number
          - 'null'
          format: double
        upper:
          type:
          - number
          - 'null'
          format: double
      required:
      - df
      - lower
      - one_step_power
      - p_value
      - power
      - statistic
      - std_error
      - term
      - upper
      additionalProperties: false
    BoxTidwell:
      type: object
      properties:
        n:
          type: integer
          format: int64
        iterations:
          type: integer
          format: int64
        terms:
          type: array
          items:
            $ref: '#/components/schemas/PredictorPower'
      required:
      - iterations
      - n
      - terms
      additionalProperties: false
    PrincipalComponents:
      type: object
      properties:
        of:
          type: string
          description: The matrix that was analysed.
        n:
          type: integer
          format: int64
        names:
          type: array
          items:
            type: string
        values:
          type: array
          description: The largest first.
          items:
            type:
            - number
            - 'null'
            format: double
        proportions:
          type: array
          items:
            type:
            - number
            - 'null'
            format: double
        cumulative_proportions:
          type: array
          items:
            type:
            - number
            - 'null'
            format: double
        vectors:
          type: array
          description: A row for each name and a column for each value; the largest entry is positive.
          items:
            type: array
            items:
              type:
              - number
              - 'null'
              format: double
        center:
          type: array
          description: A row's scores are (x - center) / scale, times `vectors`.
          items:
            type:
            - number
            - 'null'
            format: double
        scale:
          type: array
          items:
            type:
            - number
            - 'null'
            format: double
      required:
      - center
      - cumulative_proportions
      - n
      - names
      - of
      - proportions
      - scale
      - values
      - vectors
      additionalProperties: false
    SmootherSettings:
      type: object
      properties:
        name:
          type: string
          description: Its column in `columns`.
        method:
          type: string
        y:
          type: string
        x:
          type: string
        span:
          type:
          - number
          - 'null'
          format: double
        degree:
          type: integer
          format: int64
        window:
          type: integer
          format: int64
        n:
          type: integer
          format: int64
      required:
      - method
      - n
      - name
      - y
      additionalProperties: false
    TransformResponse:
      type: object
      properties:
        warnings:
          type: array
          items:
            $ref: '#/components/schemas/Notice'
        meta:
          $ref: '#/components/schemas/Meta'
        rows:
          $ref: '#/components/schemas/RowCounts'
        formula:
          type: string
          description: The model, with its terms written out.
        box_cox:
          $ref: '#/components/schemas/BoxCox'
        box_tidwell:
          $ref: '#/components/schemas/BoxTidwell'
        principal_components:
          $ref: '#/components/schemas/PrincipalComponents'
        smoothers:
          type: array
          items:
            $ref: '#/components/schemas/SmootherSettings'
        columns:
          type: object
          description: 'For each row that `where` keeps: `row`, the derived columns, the smoothed columns, scores and smooths.'
          additionalProperties:
            type: array
            items:
              oneOf:
              - type: number
                format: double
              - type: string
              - type: boolean
              - type: 'null'
              allOf:
              - {}
              type:
              - number
              - string
              - boolean
              - 'null'
      required:
      - meta
      - rows
      - warnings
      additionalProperties: false
    TreeSummary:
      type: object
      properties:
        n:
          type: integer
          format: int64
        groups:
          type: integer
          description: The terminal nodes.
          format: int64
        predictors_used:
          type: array
          items:
            type: string
        total_sum_sq:
          type:
          - number
          - 'null'
          description: About the grand mean.
          format: double
        sse:
          type:
          - number
          - 'null'
          description: About the groups' means or lines.
          format: double
        r_squared:
          type:
          - number
          - 'null'
          format: double
        exact:
          type: boolean
          description: False if a better split of some node may have been missed.
      required:
      - exact
      - groups
      - n
      - predictors_used
      - r_squared
      - sse
      - total_sum_sq
      additionalProperties: false
    TreePredictorGain:
      type: object
      properties:
        predictor:
          type: string
        gain:
          type:
          - number
          - 'null'
          description: Of its best single split, as a share of the total sum of squares.
          format: double
        condition:
          type: string
          description: The first side of that split.
      required:
      - condition
      - gain
      - predictor
      additionalProperties: false
    TreeProfileLevel:
      type: object
      properties:
        n:
          type: integer
          format: int64
        mean:
          type:
          - number
          - 'null'
          format: double
        intercept:
          type:
          - number
          - 'null'
          description: With a covariate.
          format: double
        slope:
          type:
          - number
          - 'null'
          description: With a covariate.
          format: double
        level:
          type: string
      required:
      - level
      - mean
      - n
      additionalProperties: false
    TreeNode:
      type: object
      properties:
        n:
          type: integer
          format: int64
        mean:
          type:
          - number
          - 'null'
          format: double
        intercept:
          type:
          - number
          - 'null'
          description: With a covariate.
          format: double
        slope:
          type:
          - number
          - 'null'
          description: With a covariate.
          format: double
        node:
          type: integer
          description: The root is 1, and the k-th split makes nodes 2k and 2k + 1.
          format: int64
        parent:
          type: integer
          format: int64
        depth:
          type: integer
          format: int64
        condition:
          type: string
          description: What tells the node from the rest of its parent.
        sse:
          type:
          - number
          - 'null'
          description: About the node's mean or line.
          format: double
        terminal:
          type: boolean
        split_on:
          type: string
        gain:
          type:
          - number
          - 'null'
          description: Of the node's split, as a share of the total sum of squares.
          format: double
        lookahead_gain:
          type:
          - number
          - 'null'
          description: The same, with the further splits that were looked ahead to.
          format: double
        symmetric:
          type: boolean
          description: 'With `symmetry`: whether the split repeats that of a parallel group.'
        rule:
          type: string
          description: A `where` that selects the node's rows.
        predictors:
          type: array
          description: Those that can split the node.
          items:
            $ref: '#/components/schemas/TreePredictorGain'
        profile:
          type: array
          items:
            $ref: '#/components/schemas/TreeProfileLevel'
      required:
      - condition
      - depth
      - mean
      - n
      - node
      - rule
      - sse
      - terminal
      additionalProperties: false
    TreeMembership:
      type: object
      properties:
        row:
          type: array
          items:
            type: integer
            format: int64
        node:
          type: array
          items:
            type: integer
            format: int64
      required:
      - node
      - row
      additionalProperties: false
    TreeResponse:
      type: object
      properties:
        warnings:
          type: array
          items:
            $ref: '#/components/schemas/Notice'
        meta:
          $ref: '#/components/schemas/Meta'
        rows:
          $ref: '#/components/schemas/RowCounts'
        formula:
          type: string
          description: The model, with its terms written out.
        summary:
          $ref: '#/components/schemas/TreeSummary'
        nodes:
          type: array
          description: Each node is followed by those below it.
          items:
            $ref: '#/components/schemas/TreeNode'
        membership:
          description: The terminal node of each row used.
          $ref: '#/components/schemas/TreeMembership'
      required:
      - formula
      - meta
      - nodes
      - rows
      - summary
      - warnings
      additionalProperties: false
    BatchResult:
      type: object
      properties:
        analysis:
          type: string
          description: The endpoint's name. The field of that name has its answer, unless there is a `problem`.
        agreement:
          $ref: '#/components/schemas/AgreementResponse'
        anova:
          $ref: '#/components/schemas/AnovaResponse'
        describe:
          $ref: '#/components/schemas/DescribeResponse'
        diagnostics:
          $ref: '#/components/schemas/DiagnosticsResponse'
        fit:
          $ref: '#/components/schemas/FitResponse'
        glh:
          $ref: '#/components/schemas/GlhResponse'
        means:
          $ref: '#/components/schemas/MeansResponse'
        power:
          $ref: '#/components/schemas/PowerResponse'
        predict:
          $ref: '#/components/schemas/PredictResponse'
        select:
          $ref: '#/components/schemas/SelectResponse'
        summarize:
          $ref: '#/components/schemas/SummarizeResponse'
        transform:
          $ref: '#/components/schemas/TransformResponse'
        tree:
          $ref: '#/components/schemas/TreeResponse'
        problem:
          description: Why this group has no answer.
          $ref: '#/components/schemas/Problem'
      required:
      - analysis
      additionalProperties: false
    BatchGroup:
      type: object
      properties:
        by:
          type: object
          description: The group's value of each `by` column.
          additionalProperties:
            type: string
        results:
          type: array
          description: In the order of `analyses`.
          items:
            $ref: '#/components/schemas/BatchResult'
      required:
      - by
      - results
      additionalProperties: false
    BatchResponse:
      type: object
      properties:
        warnings:
          type: array
          items:
            $ref: '#/components/schemas/Notice'
        meta:
          $ref: '#/components/schemas/Meta'
        groups:
          type: array
          description: Without `by`, there is one.
          items:
            $ref: '#/components/schemas/BatchGroup'
        rows:
          description: 'Of the upload: `used` are in a group, and `missing` lack a `by` value.'
          $ref: '#/components/schemas/RowCounts'
      required:
      - groups
      - meta
      - warnings
      additionalProperties: false
    DescribeRequest:
      type: object
      properties:
        data:
          description: Columns, records, a CDISC Dataset-JSON document, or a FHIR Bundle.
          oneOf:
          - type: object
            additionalProperties: true
          - type: array
            items:
              type: object
          allOf:
          - {}
        derive:
          type: array
          maxItems: 2000
          description: New columns, computed in order before all else.
          items:
            $ref: '#/components/schemas/Derivation'
        where:
          type: string
          minLength: 1
          description: 'The rows to keep, such as: visit == ''Week 24'' & age >= 18'
        exclude_rows:
          type: array
          description: Numbers of rows to hold out, from 1.
          items:
            type: integer
            minimum: 1
            format: int64
        factors:
          type: object
          description: By column. An empty object makes a numeric column a factor.
          additionalProperties:
            $ref: '#/components/schemas/FactorOptions'
        weights:
          type: string
          minLength: 1
          description: 'An expression for precision weights, such as: 1 / conc^2'
        frequency:
          type: string
          minLength: 1
          description: An expression for the number of times that each row occurs.
        missing:
          default:
            action: drop
          $ref: '#/components/schemas/MissingOptions'
        read:
          description: Overrides for how the data are read.
          $ref: '#/components/schemas/ReadOptions'
        carry:
          description: Copy a subject's once-only values onto all of the subject's rows, before `reshape`.
          $ref: '#/components/schemas/CarryOptions'
        reshape:
          description: Turn a row for each result into a column for each, or back, before `derive`.
          $ref: '#/components/schemas/ReshapeOptions'
        columns:
          type: array
          minItems: 1
          description: By default, all of them; the matrices then take those of numbers.
          items:
            type: string
            minLength: 1
        probabilities:
          type: array
          maxItems: 1000
          description: Quantiles to give besides the quartiles.
          items:
            type: number
            minimum: 0.0
            maximum: 1.0
            format: double
        quantile_definition:
          type: string
          default: sas
          enum:
          - sas
          - r
          description: SAS's default (type 2), or R's (type 7).
        shape_definition:
          type: string
          default: sas
          enum:
          - sas
          - r
          description: 'Skewness and excess kurtosis: adjusted for the sample''s size (sas), or plain ratios of moments (r).'
        max_levels:
          type: integer
          default: 100
          minimum: 1
          maximum: 100000
          description: The most levels to list for a column.
        include:
          type: array
          description: Optional parts of the answer.
          items:
            type: string
            enum:
            - covariance
            - correlation
            - semipartial_correlation
            - eigen
        partial:
          type: array
          maxItems: 2000
          description: Columns to adjust the matrices for. Text is a factor.
          items:
            type: string
            minLength: 1
        confidence:
          type: number
          minimum: 0.0
          maximum: 1.0
          description: The level of the correlations' intervals. By default, 0.95.
          format: double
        eigen_of:
          type: string
          enum:
          - correlation
          - covariance
          - cross_products
          description: The matrix for `eigen`. By default, correlation.
        sweep:
          description: Add the swept cross-product matrix. An empty object will do.
          $ref: '#/components/schemas/SweepOptions'
      required:
      - data
      additionalProperties: false
    DiagnosticsRequest:
      type: object
      properties:
        data:
          description: Columns, records, a CDISC Dataset-JSON document, or a FHIR Bundle.
          oneOf:
          - type: object
            additionalProperties: true
          - type: array
            items:
              type: object
          allOf:
          - {}
        derive:
          type: array
          maxItems: 2000
          description: New columns, computed in order before all else.
          items:
            $ref: '#/components/schemas/Derivation'
        where:
          type: string
          minLength: 1
          description: 'The rows to keep, such as: visit == ''Week 24'' & age >= 18'
        exclude_rows:
          type: array
          description: Numbers of rows to hold out, from 1.
          items:
            type: integer
            minimum: 1
            format: int64
        factors:
          type: object
          description: By column. An empty object makes a numeric column a factor.
          additionalProperties:
            $ref: '#/components/schemas/FactorOptions'
        weights:
          type: string
          minLength: 1
          description: 'An expression for precision weights, such as: 1 / conc^2'
        frequency:
          type: string
          minLength: 1
          description: An expression for the number of times that each row occurs.
        missing:
          default:
            action: drop
          $ref: '#/components/schemas/MissingOptions'
        read:
          description: Overrides for how the data are read.
          $ref: '#/components/schemas/ReadOptions'
        carry:
          description: Copy a subject's once-only values onto all of the subject's rows, before `reshape`.
          $ref: '#/components/schemas/CarryOptions'
        reshape:
          description: Turn a row for each result into a column for each, or back, before `derive`.
          $ref: '#/components/schemas/ReshapeOptions'
        formula:
          type: string
          minLength: 1
          description: 'As in R, such as: change ~ arm + baseline'
        confidence:
          type: number
          minimum: 0.0
          maximum: 1.0
          description: The level of intervals. By default, 0.95.
          format: double
        family:
          type: string
          enum:
          - gaussian
          - binomial
          - quasibinomial
          - poisson
          - quasipoisson
          - negative_binomial
          - gamma
          description: 'The distribution of the response. By default gaussian: a linear model.'
        link:
          type: string
          enum:
          - logit
          - probit
          - cloglog
          - log
          - inverse
          description: By default logit for the binomial, log for counts, and inverse for the gamma.
        event:
          description: The value of a binomial response whose probability is modelled. By default 1 or true.
          oneOf:
          - type: string
          - type: number
            format: double
          - type: boolean
          allOf:
          - {}
          type:
          - string
          - number
          - boolean
        trials:
          type: string
          minLength: 1
          description: An expression for the number of trials, where a binomial response counts events.
        firth:
          type: boolean
          description: Penalize a logistic likelihood, which gives finite estimates under separation.
        dispersion:
          type: string
          enum:
          - pearson
          - deviance
          - ml
          description: How the quasi families and the gamma estimate it. By default, pearson.
        information:
          type: string
          enum:
          - expected
          - observed
          description: 'For standard errors: expected (R''s, the default) or observed (PROC GENMOD''s).'
        repeated:
          description: Errors that are correlated within subjects.
          $ref: '#/components/schemas/RepeatedMeasures'
        estimation:
          type: string
          enum:
          - reml
          - ml
          description: Of a mixed model. By default, reml.
        id:
          type: string
          minLength: 1
          description: The column that labels the cases.
        parts:
          type: array
          default:
          - cases
          - flagged
          - tests
          - collinearity
          minItems: 1
          description: Which of the standard parts to give.
          items:
            type: string
            enum:
            - cases
            - flagged
            - tests
            - collinearity
        include:
          type: array
          description: Optional parts of the answer.
          items:
            type: string
            enum:
            - dfbetas
            - replicates
            - eigenvectors
            - sensitivity
            - plots
        max_flagged:
          type: integer
          minimum: 1
          maximum: 10000
          description: The most flagged cases to list. By default, 50.
        flag_limits:
          description: A case is flagged when the size of a statistic exceeds its limit.
          $ref: '#/components/schemas/FlagLimits'
        lack_of_fit:
          description: How rows are grouped for pure error.
          $ref: '#/components/schemas/LackOfFitOptions'
        durbin_watson:
          $ref: '#/components/schemas/DurbinWatsonOptions'
        perturbations:
          type: object
          minLength: 1
          description: 'For `sensitivity`, which it implies: by column, the deviation of its errors.'
          additionalProperties:
            type: number
            minimum: 0.0
            format: double
        plots:
          description: For the plot coordinates, which it implies.
          $ref: '#/components/schemas/DiagnosticPlotOptions'
      required:
      - data
      - formula
      additionalProperties: false
    FitRequest:
      type: object
      properties:
        data:
          description: Columns, records, a CDISC Dataset-JSON document, or a FHIR Bundle. Not with `summaries`.
          oneOf:
          - type: object
            additionalProperties: true
          - type: array
            items:
              type: object
          allOf:
          - {}
        derive:
          type: array
          maxItems: 2000
          description: New columns, computed in order before all else.
          items:
            $ref: '#/components/schemas/Derivation'
        where:
          type: string
          minLength: 1
          description: 'The rows to keep, such as: visit == ''Week 24'' & age >= 18'
        exclude_rows:
          type: array
          description: Numbers of rows to hold out, from 1.
          items:
            type: integer
            minimum: 1
            format: int64
        factors:
          type: object
          description: By column. An empty object makes a numeric column a factor.
          additionalProperties:
            $ref: '#/components/schemas/FactorOptions'
        weights:
          type: string
          minLength: 1
          description: 'An expression for precision weights, such as: 1 / conc^2'
        frequency:
          type: string
          minLength: 1
          description: An expression for the number of times that each row occurs.
        missing:
          default:
            action: drop
          $ref: '#/components/schemas/MissingOptions'
        read:
          description: Overrides for how the data are read.
          $ref: '#/components/schemas/ReadOptions'
        carry:
          description: Copy a subject's once-only values onto all of the subject's rows, before `reshape`.
          $ref: '#/components/schemas/CarryOptions'
        reshape:
          description: Turn a row for each result into a column for each, or back, before `derive`.
          $ref: '#/components/schemas/ReshapeOptions'
        formula:
          type: string
          minLength: 1
          description: 'As in R, such as: change ~ arm + baseline. Not with `summaries`.'
        confidence:
          type: number
          default: 0.95
          minimum: 0.0
          maximum: 1.0
          description: The level of intervals.
          format: double
        covariance:
          type: string
          enum:
          - classical
          - HC0
          - HC1
          - HC2
          - HC3
          - CR0
          - CR1
          description: The covariance of the estimates. By default classical, or CR1 with `cluster`.
        cluster:
          type: string
          minLength: 1
          description: The column whose groups of rows may be correlated.
        family:
          type: string
          enum:
          - gaussian
          - binomial
          - quasibinomial
          - poisson
          - quasipoisson
          - negative_binomial
          - gamma
          description: 'The distribution of the response. By default gaussian: a linear model.'
        link:
          type: string
          enum:
          - logit
          - probit
          - cloglog
          - log
          - inverse
          description: By default logit for the binomial, log for counts, and inverse for the gamma.
        event:
          description: The value of a binomial response whose probability is modelled. By default 1 or true.
          oneOf:
          - type: string
          - type: number
            format: double
          - type: boolean
          allOf:
          - {}
          type:
          - string
          - number
          - boolean
        trials:
          type: string
          minLength: 1
          description: An expression for the number of trials, where a binomial response counts events.
        firth:
          type: boolean
          description: Penalize a logistic likelihood, which gives finite estimates under separation.
        dispersion:
          type: string
          enum:
          - pearson
          - deviance
          - ml
          description: How the quasi families and the gamma estimate it. By default, pearson.
        information:
          type: string
          enum:
          - expected
          - observed
          description: 'For standard errors: expected (R''s, the default) or observed (PROC GENMOD''s).'
        repeated:
          description: Errors that are correlated within subjects.
          $ref: '#/components/schemas/RepeatedMeasures'
        estimation:
          type: string
          enum:
          - reml
          - ml
          description: Of a mixed model. By default, reml.
        df_method:
          type: string
          enum:
          - satterthwaite
          - kenward_roger
          - kenward_roger_linear
          - between_within
          - containment
          - residual
          description: Of a mixed model. By default satterthwaite, or between_within with sandwich errors.
        summaries:
          type: array
          minItems: 1
          description: From /summarize, in place of `data`, `formula` and their options.
          items:
            $ref: '#/components/schemas/SavedSummary'
        interval:
          type: string
          enum:
          - wald
          - profile
          description: For a generalized model's coefficients. By default wald; with `firth`, profile.
        test:
          type: string
          enum:
          - wald
          - likelihood_ratio
          description: 'For a generalized model. Of each coefficient: by default wald; with `firth`, likelihood_ratio. For
            a mixed one, by default wald.'
        include:
          type: array
          description: Optional parts of the answer.
          items:
            type: string
            enum:
            - covariance
            - correlation
            - standardized
            - fitted
            - design_matrix
            - model
            - random_effects
      additionalProperties: false
    GlhRequest:
      type: object
      properties:
        data:
          description: Columns, records, a CDISC Dataset-JSON document, or a FHIR Bundle. Not with `summaries`.
          oneOf:
          - type: object
            additionalProperties: true
          - type: array
            items:
              type: object
          allOf:
          - {}
        derive:
          type: array
          maxItems: 2000
          description: New columns, computed in order before all else.
          items:
            $ref: '#/components/schemas/Derivation'
        where:
          type: string
          minLength: 1
          description: 'The rows to keep, such as: visit == ''Week 24'' & age >= 18'
        exclude_rows:
          type: array
          description: Numbers of rows to hold out, from 1.
          items:
            type: integer
            minimum: 1
            format: int64
        factors:
          type: object
          description: By column. An empty object makes a numeric column a factor.
          additionalProperties:
            $ref: '#/components/schemas/FactorOptions'
        weights:
          type: string
          minLength: 1
          description: 'An expression for precision weights, such as: 1 / conc^2'
        frequency:
          type: string
          minLength: 1
          description: An expression for the number of times that each row occurs.
        missing:
          default:
            action: drop
          $ref: '#/components/schemas/MissingOptions'
        read:
          description: Overrides for how the data are read.
          $ref: '#/components/schemas/ReadOptions'
        carry:
          description: Copy a subject's once-only values onto all of the subject's rows, before `reshape`.
          $ref: '#/components/schemas/CarryOptions'
        reshape:
          description: Turn a row for each result into a column for each, or back, before `derive`.
          $ref: '#/components/schemas/ReshapeOptions'
        formula:
          type: string
          minLength: 1
          description: 'As in R, such as: change ~ arm + baseline. Not with `summaries`.'
        confidence:
          type: number
          default: 0.95
          minimum: 0.0
          maximum: 1.0
          description: The level of intervals.
          format: double
        covariance:
          type: string
          enum:
          - classical
          - HC0
          - HC1
          - HC2
          - HC3
          - CR0
          - CR1
          description: The covariance of the estimates. By default classical, or CR1 with `cluster`.
        cluster:
          type: string
          minLength: 1
          description: The column whose groups of rows may be correlated.
        family:
          type: string
          enum:
          - gaussian
          - binomial
          - quasibinomial
          - poisson
          - quasipoisson
          - negative_binomial
          - gamma
          description: 'The distribution of the response. By default gaussian: a linear model.'
        link:
          type: string
          enum:
          - logit
          - probit
          - cloglog
          - log
          - inverse
          description: By default logit for the binomial, log for counts, and inverse for the gamma.
        event:
          description: The value of a binomial response whose probability is modelled. By default 1 or true.
          oneOf:
          - type: string
          - type: number
            format: double
          - type: boolean
          allOf:
          - {}
          type:
          - string
          - number
          - boolean
        trials:
          type: string
          minLength: 1
          description: An expression for the number of trials, where a binomial response counts events.
        firth:
          type: boolean
          description: Penalize a logistic likelihood, which gives finite estimates under separation.
        dispersion:
          type: string
          enum:
          - pearson
          - deviance
          - ml
          description: How the quasi families and the gamma estimate it. By default, pearson.
        information:
          type: string
          enum:
          - expected
          - observed
          description: 'For standard errors: expected (R''s, the default) or observed (PROC GENMOD''s).'
        repeated:
          description: Errors that are correlated within subjects.
          $ref: '#/components/schemas/RepeatedMeasures'
        estimation:
          type: string
          enum:
          - reml
          - ml
          description: Of a mixed model. By default, reml.
        df_method:
          type: string
          enum:
          - satterthwaite
          - kenward_roger
          - kenward_roger_linear
          - between_within
          - containment
          - residual
          description: Of a mixed model. By default satterthwaite, or between_within with sandwich errors.
        summaries:
          type: array
          minItems: 1
          description: From /summarize, in place of `data`, `formula` and their options.
          items:
            $ref: '#/components/schemas/SavedSummary'
        hypotheses:
          type: array
          minItems: 1
          maxItems: 1000
          items:
            $ref: '#/components/schemas/Hypothesis'
        alternative:
          type: string
          default: two_sided
          enum:
          - two_sided
          - greater
          - less
          description: What the alternative says of the estimate.
        test:
          type: string
          enum:
          - wald
          - likelihood_ratio
          description: For a generalized model. By default likelihood_ratio for `terms` and `reduced_formula`, and wald for
            the others. For a mixed one, by default wald.
        adjust:
          type: string
          default: none
          enum:
          - none
          - bonferroni
          - holm
          - scheffe
          description: The request's hypotheses are one family, and all their rows another.
      required:
      - hypotheses
      additionalProperties: false
    MeansRequest:
      type: object
      properties:
        data:
          description: Columns, records, a CDISC Dataset-JSON document, or a FHIR Bundle. Not with `summaries`.
          oneOf:
          - type: object
            additionalProperties: true
          - type: array
            items:
              type: object
          allOf:
          - {}
        derive:
          type: array
          maxItems: 2000
          description: New columns, computed in order before all else.
          items:
            $ref: '#/components/schemas/Derivation'
        where:
          type: string
          minLength: 1
          description: 'The rows to keep, such as: visit == ''Week 24'' & age >= 18'
        exclude_rows:
          type: array
          description: Numbers of rows to hold out, from 1.
          items:
            type: integer
            minimum: 1
            format: int64
        factors:
          type: object
          description: By column. An empty object makes a numeric column a factor.
          additionalProperties:
            $ref: '#/components/schemas/FactorOptions'
        weights:
          type: string
          minLength: 1
          description: 'An expression for precision weights, such as: 1 / conc^2'
        frequency:
          type: string
          minLength: 1
          description: An expression for the number of times that each row occurs.
        missing:
          default:
            action: drop
          $ref: '#/components/schemas/MissingOptions'
        read:
          description: Overrides for how the data are read.
          $ref: '#/components/schemas/ReadOptions'
        carry:
          description: Copy a subject's once-only values onto all of the subject's rows, before `reshape`.
          $ref: '#/components/schemas/CarryOptions'
        reshape:
          description: Turn a row for each result into a column for each, or back, before `derive`.
          $ref: '#/components/schemas/ReshapeOptions'
        formula:
          type: string
          minLength: 1
          description: 'As in R, such as: change ~ arm + baseline. Not with `summaries`.'
        confidence:
          type: number
          default: 0.95
          minimum: 0.0
          maximum: 1.0
          description: The level of intervals.
          format: double
        covariance:
          type: string
          enum:
          - classical
          - HC0
          - HC1
          - HC2
          - HC3
          - CR0
          - CR1
          description: The covariance of the estimates. By default classical, or CR1 with `cluster`.
        cluster:
          type: string
          minLength: 1
          description: The column whose groups of rows may be correlated.
        family:
          type: string
          enum:
          - gaussian
          - binomial
          - quasibinomial
          - poisson
          - quasipoisson
          - negative_binomial
          - gamma
          description: 'The distribution of the response. By default gaussian: a linear model.'
        link:
          type: string
          enum:
          - logit
          - probit
          - cloglog
          - log
          - inverse
          description: By default logit for the binomial, log for counts, and inverse for the gamma.
        event:
          description: The value of a binomial response whose probability is modelled. By default 1 or true.
          oneOf:
          - type: string
          - type: number
            format: double
          - type: boolean
          allOf:
          - {}
          type:
          - string
          - number
          - boolean
        trials:
          type: string
          minLength: 1
          description: An expression for the number of trials, where a binomial response counts events.
        firth:
          type: boolean
          description: Penalize a logistic likelihood, which gives finite estimates under separation.
        dispersion:
          type: string
          enum:
          - pearson
          - deviance
          - ml
          description: How the quasi families and the gamma estimate it. By default, pearson.
        information:
          type: string
          enum:
          - expected
          - observed
          description: 'For standard errors: expected (R''s, the default) or observed (PROC GENMOD''s).'
        repeated:
          description: Errors that are correlated within subjects.
          $ref: '#/components/schemas/RepeatedMeasures'
        estimation:
          type: string
          enum:
          - reml
          - ml
          description: Of a mixed model. By default, reml.
        df_method:
          type: string
          enum:
          - satterthwaite
          - kenward_roger
          - kenward_roger_linear
          - between_within
          - containment
          - residual
          description: Of a mixed model. By default satterthwaite, or between_within with sandwich errors.
        summaries:
          type: array
          minItems: 1
          description: From /summarize, in place of `data`, `formula` and their options.
          items:
            $ref: '#/components/schemas/SavedSummary'
        of:
          type: array
          maxItems: 20
          description: The factors whose means are wanted. With none, the overall mean.
          items:
            type: string
            minLength: 1
        within:
          type: array
          maxItems: 20
          description: Factors for each of whose levels the means are compared apart.
          items:
            type: string
            minLength: 1
        at:
          type: object
          description: A value or values for a covariate, by default "mean"; or some levels of a factor.
          additionalProperties:
            oneOf:
            - type: number
              format: double
            - type: string
            - type: boolean
            - type: array
              items:
                oneOf:
                - type: number
                  format: double
                - type: string
                - type: boolean
                allOf:
                - {}
                type:
                - number
                - string
                - boolean
            allOf:
            - {}
        weighting:
          type: string
          default: equal
          enum:
          - equal
          - proportional
          description: How other factors are averaged over.
        slope_of:
          type: string
          minLength: 1
          description: A covariate whose slopes take the place of the means.
        compare:
          type: string
          enum:
          - pairwise
          - control
          - trend
          - custom
          description: The comparisons within each slice.
        control:
          description: The level that the others are compared with. By default, the first.
          oneOf:
          - type: string
          - type: number
            format: double
          - type: boolean
          allOf:
          - {}
          type:
          - string
          - number
          - boolean
        contrasts:
          type: array
          minItems: 1
          maxItems: 1000
          description: The caller's own comparisons.
          items:
            $ref: '#/components/schemas/MeansContrast'
        adjust:
          type: string
          enum:
          - none
          - bonferroni
          - sidak
          - holm
          - scheffe
          - tukey
          - dunnett
          description: Each slice is a family. By default tukey for pairwise, dunnett for control, and otherwise none.
        alternative:
          type: string
          default: two_sided
          enum:
          - two_sided
          - greater
          - less
          description: What the alternative says of the estimate.
        null_value:
          type: number
          minimum: -1.0e+150
          maximum: 1.0e+150
          description: What the comparisons, or else the means, are tested against. By default 0, or 1 for ratios.
          format: double
        margins:
          type: array
          minItems: 2
          maxItems: 2
          description: The lower and the upper margin of equivalence.
          items:
            type: number
            minimum: -1.0e+150
            maximum: 1.0e+150
            format: double
        scale:
          type: string
          enum:
          - model
          - response
          description: With a logged response or a link, by default response. model is the scale of the link.
      additionalProperties: false
    PowerRequest:
      type: object
      properties:
        test:
          type: string
          enum:
          - two_means
          - one_way_anova
          - r_squared
          - two_proportions
          - glh
          description: Give two of the power, the sample size and the effect.
        alpha:
          description: The level of the test. By default, 0.05.
          oneOf:
          - type: number
            minimum: 1.0e-12
            maximum: 0.5
            format: double
          - type: array
            items:
              type: number
              minimum: 1.0e-12
              maximum: 0.5
              format: double
            minItems: 1
          allOf:
          - {}
        alternative:
          type: string
          default: two_sided
          enum:
          - two_sided
          - greater
          - less
          description: What the alternative says of the estimate.
        power:
          description: The power to reach.
          oneOf:
          - type: number
            minimum: 0
            maximum: 0.999999
            format: double
          - type: array
            items:
              type: number
              minimum: 0
              maximum: 0.999999
              format: double
            minItems: 1
          allOf:
          - {}
        n:
          description: Subjects PER GROUP; with `allocation`, in the smallest group.
          oneOf:
          - type: integer
            minimum: 1
            maximum: 1000000000
          - type: array
            items:
              type: integer
              minimum: 1
              maximum: 1000000000
            minItems: 1
          allOf:
          - {}
        n_total:
          description: Subjects in all groups together, in place of `n`.
          oneOf:
          - type: integer
            minimum: 1
            maximum: 1000000000
          - type: array
            items:
              type: integer
              minimum: 1
              maximum: 1000000000
            minItems: 1
          allOf:
          - {}
        group_sizes:
          type: array
          minItems: 1
          maxItems: 1000
          description: Subjects in each group, in place of `n`.
          items:
            type: integer
            minimum: 1
            maximum: 1000000000
        allocation:
          type: array
          minItems: 1
          maxItems: 1000
          description: Relative sizes of the groups, such as [1, 2].
          items:
            type: number
            minimum: 1.0e-06
            maximum: 1000000.0
            format: double
        sd:
          description: The standard deviation within groups.
          oneOf:
          - type: number
            minimum: 1.0e-100
            maximum: 1.0e+100
            format: double
          - type: array
            items:
              type: number
              minimum: 1.0e-100
              maximum: 1.0e+100
              format: double
            minItems: 1
          allOf:
          - {}
        variance:
          description: Its square, in place of `sd`.
          oneOf:
          - type: number
            minimum: 1.0e-100
            maximum: 1.0e+100
            format: double
          - type: array
            items:
              type: number
              minimum: 1.0e-100
              maximum: 1.0e+100
              format: double
            minItems: 1
          allOf:
          - {}
        sd_df:
          description: The df on which `sd` was estimated. It gives limits for power.
          oneOf:
          - type: number
            minimum: 1
            maximum: 1000000000.0
            format: double
          - type: array
            items:
              type: number
              minimum: 1
              maximum: 1000000000.0
              format: double
            minItems: 1
          allOf:
          - {}
        confidence:
          type: number
          minimum: 0.5
          maximum: 0.999999
          description: With `sd_df`, the level of the limits. By default, 0.95.
          format: double
        target:
          type: string
          enum:
          - estimate
          - lower_one_sided
          description: 'With `sd_df`, what must reach `power`: by default the power at `sd`, or else its one-sided lower limit.'
        difference:
          description: 'two_means: the second mean minus the first.'
          oneOf:
          - type: number
            minimum: -1.0e+100
            maximum: 1.0e+100
            format: double
          - type: array
            items:
              type: number
              minimum: -1.0e+100
              maximum: 1.0e+100
              format: double
            minItems: 1
          allOf:
          - {}
        null_difference:
          description: Second minus first under the null hypothesis. By default, 0.
          oneOf:
          - type: number
            minimum: -1.0e+100
            maximum: 1.0e+100
            format: double
          - type: array
            items:
              type: number
              minimum: -1.0e+100
              maximum: 1.0e+100
              format: double
            minItems: 1
          allOf:
          - {}
        side:
          type: string
          enum:
          - above
          - below
          description: Where a two-sided test's `difference` or `p2` is sought. By default, above.
        means:
          type: array
          minItems: 2
          maxItems: 1000
          description: 'one_way_anova: the mean of each group.'
          items:
            type: number
            minimum: -1.0e+100
            maximum: 1.0e+100
            format: double
        groups:
          type: integer
          minimum: 2
          maximum: 1000
          description: 'one_way_anova: how many there are, in place of `means`.'
        between_sd:
          description: 'With `groups`: the standard deviation, over subjects, of their groups'' means.'
          oneOf:
          - type: number
            minimum: 0
            maximum: 1.0e+100
            format: double
          - type: array
            items:
              type: number
              minimum: 0
              maximum: 1.0e+100
              format: double
            minItems: 1
          allOf:
          - {}
        r_squared:
          description: 'r_squared: in the population; partial if there are `covariates`.'
          oneOf:
          - type: number
            minimum: 0
            exclusiveMaximum: 1
            format: double
          - type: array
            items:
              type: number
              minimum: 0
              exclusiveMaximum: 1
              format: double
            minItems: 1
          allOf:
          - {}
        predictors:
          description: 'r_squared: how many are tested.'
          oneOf:
          - type: integer
            minimum: 1
            maximum: 1000
          - type: array
            items:
              type: integer
              minimum: 1
              maximum: 1000
            minItems: 1
          allOf:
          - {}
        covariates:
          description: 'r_squared: how many more are fitted. By default, 0.'
          oneOf:
          - type: integer
            minimum: 0
            maximum: 1000
          - type: array
            items:
              type: integer
              minimum: 0
              maximum: 1000
            minItems: 1
          allOf:
          - {}
        p1:
          description: 'two_proportions: in the first group.'
          oneOf:
          - type: number
            minimum: 1.0e-12
            exclusiveMaximum: 1
            format: double
          - type: array
            items:
              type: number
              minimum: 1.0e-12
              exclusiveMaximum: 1
              format: double
            minItems: 1
          allOf:
          - {}
        p2:
          description: 'two_proportions: in the second group.'
          oneOf:
          - type: number
            minimum: 1.0e-12
            exclusiveMaximum: 1
            format: double
          - type: array
            items:
              type: number
              minimum: 1.0e-12
              exclusiveMaximum: 1
              format: double
            minItems: 1
          allOf:
          - {}
        method:
          type: string
          enum:
          - wald
          - score
          description: 'two_proportions: by default wald; score is the pooled chi-squared test.'
        essence:
          type: array
          minItems: 1
          maxItems: 1000
          description: 'glh: the design matrix with one row for each group.'
          items:
            type: array
            minItems: 1
            maxItems: 1000
            items:
              type: number
              minimum: -1.0e+100
              maximum: 1.0e+100
              format: double
        coefficients:
          type: array
          minItems: 1
          maxItems: 1000
          description: 'glh: beta, with a number for each column of `essence`.'
          items:
            type: number
            minimum: -1.0e+100
            maximum: 1.0e+100
            format: double
        matrix:
          type: array
          minItems: 1
          maxItems: 1000
          description: 'glh: C, with a column for each coefficient.'
          items:
            type: array
            minItems: 1
            maxItems: 1000
            items:
              type: number
              minimum: -1.0e+100
              maximum: 1.0e+100
              format: double
        rhs:
          type: array
          minItems: 1
          maxItems: 1000
          description: 'glh: C beta under the null hypothesis. By default, zeros.'
          items:
            type: number
            minimum: -1.0e+100
            maximum: 1.0e+100
            format: double
        scale:
          description: Multiplies C beta - rhs, or the differences among `means`. It is solved for if `power` and a sample
            size are both given, and is otherwise 1 by default.
          oneOf:
          - type: number
            minimum: -1.0e+100
            maximum: 1.0e+100
            format: double
          - type: array
            items:
              type: number
              minimum: -1.0e+100
              maximum: 1.0e+100
              format: double
            minItems: 1
          allOf:
          - {}
      required:
      - test
      additionalProperties: false
    PredictRequest:
      type: object
      properties:
        data:
          description: 'The rows to fit: columns, records, or CDISC Dataset-JSON. Not with `model` or `summaries`.'
          oneOf:
          - type: object
            additionalProperties: true
          - type: array
            items:
              type: object
          allOf:
          - {}
        derive:
          type: array
          maxItems: 2000
          description: New columns, computed in order before all else.
          items:
            $ref: '#/components/schemas/Derivation'
        where:
          type: string
          minLength: 1
          description: 'The rows to keep, such as: visit == ''Week 24'' & age >= 18'
        exclude_rows:
          type: array
          description: Numbers of rows to hold out, from 1.
          items:
            type: integer
            minimum: 1
            format: int64
        factors:
          type: object
          description: By column. An empty object makes a numeric column a factor.
          additionalProperties:
            $ref: '#/components/schemas/FactorOptions'
        weights:
          type: string
          minLength: 1
          description: 'An expression for precision weights, such as: 1 / conc^2'
        frequency:
          type: string
          minLength: 1
          description: An expression for the number of times that each row occurs.
        missing:
          default:
            action: drop
          $ref: '#/components/schemas/MissingOptions'
        read:
          description: Overrides for how the data are read.
          $ref: '#/components/schemas/ReadOptions'
        carry:
          description: Copy a subject's once-only values onto all of the subject's rows, before `reshape`.
          $ref: '#/components/schemas/CarryOptions'
        reshape:
          description: Turn a row for each result into a column for each, or back, before `derive`.
          $ref: '#/components/schemas/ReshapeOptions'
        formula:
          type: string
          minLength: 1
          description: 'As in R, such as: change ~ arm + baseline. Not with `model` or `summaries`.'
        confidence:
          type: number
          default: 0.95
          minimum: 0.0
          maximum: 1.0
          description: The level of intervals.
          format: double
        covariance:
          type: string
          enum:
          - classical
          - HC0
          - HC1
          - HC2
          - HC3
          - CR0
          - CR1
          description: The covariance of the estimates. By default classical, or CR1 with `cluster`.
        cluster:
          type: string
          minLength: 1
          description: The column whose groups of rows may be correlated.
        family:
          type: string
          enum:
          - gaussian
          - binomial
          - quasibinomial
          - poisson
          - quasipoisson
          - negative_binomial
          - gamma
          description: 'The distribution of the response. By default gaussian: a linear model.'
        link:
          type: string
          enum:
          - logit
          - probit
          - cloglog
          - log
          - inverse
          description: By default logit for the binomial, log for counts, and inverse for the gamma.
        event:
          description: The value of a binomial response whose probability is modelled. By default 1 or true.
          oneOf:
          - type: string
          - type: number
            format: double
          - type: boolean
          allOf:
          - {}
          type:
          - string
          - number
          - boolean
        trials:
          type: string
          minLength: 1
          description: An expression for the number of trials, where a binomial response counts events.
        firth:
          type: boolean
          description: Penalize a logistic likelihood, which gives finite estimates under separation.
        dispersion:
          type: string
          enum:
          - pearson
          - deviance
          - ml
          description: How the quasi families and the gamma estimate it. By default, pearson.
        information:
          type: string
          enum:
          - expected
          - observed
          description: 'For standard errors: expected (R''s, the default) or observed (PROC GENMOD''s).'
        repeated:
          description: Errors that are correlated within subjects.
          $ref: '#/components/schemas/RepeatedMeasures'
        estimation:
          type: string
          enum:
          - reml
          - ml
          description: Of a mixed model. By default, reml.
        df_method:
          type: string
          enum:
          - satterthwaite
          - kenward_roger
          - kenward_roger_linear
          - between_within
          - containment
          - residual
          description: Of a mixed model. By default satterthwaite, or between_within with sandwich errors.
        summaries:
          type: array
          minItems: 1
          description: From /summarize, in place of `data`, `formula` and their options.
          items:
            $ref: '#/components/schemas/SavedSummary'
        model:
          description: A model that /fit returned, in place of `data`, `formula` and their options.
          $ref: '#/components/schemas/SavedModel'
        new_data:
          description: The rows to predict, in any form that `data` takes.
          oneOf:
          - type: object
            additionalProperties: true
          - type: array
            items:
              type: object
          allOf:
          - {}
        inverse:
          description: Solve for a covariate, from the responses in `new_data`.
          $ref: '#/components/schemas/InverseOptions'
      required:
      - new_data
      additionalProperties: false
    SelectRequest:
      type: object
      properties:
        data:
          description: Columns, records, a CDISC Dataset-JSON document, or a FHIR Bundle. Not with `summaries`.
          oneOf:
          - type: object
            additionalProperties: true
          - type: array
            items:
              type: object
          allOf:
          - {}
        derive:
          type: array
          maxItems: 2000
          description: New columns, computed in order before all else.
          items:
            $ref: '#/components/schemas/Derivation'
        where:
          type: string
          minLength: 1
          description: 'The rows to keep, such as: visit == ''Week 24'' & age >= 18'
        exclude_rows:
          type: array
          description: Numbers of rows to hold out, from 1.
          items:
            type: integer
            minimum: 1
            format: int64
        factors:
          type: object
          description: By column. An empty object makes a numeric column a factor.
          additionalProperties:
            $ref: '#/components/schemas/FactorOptions'
        weights:
          type: string
          minLength: 1
          description: 'An expression for precision weights, such as: 1 / conc^2'
        frequency:
          type: string
          minLength: 1
          description: An expression for the number of times that each row occurs.
        missing:
          default:
            action: drop
          $ref: '#/components/schemas/MissingOptions'
        read:
          description: Overrides for how the data are read.
          $ref: '#/components/schemas/ReadOptions'
        carry:
          description: Copy a subject's once-only values onto all of the subject's rows, before `reshape`.
          $ref: '#/components/schemas/CarryOptions'
        reshape:
          description: Turn a row for each result into a column for each, or back, before `derive`.
          $ref: '#/components/schemas/ReshapeOptions'
        formula:
          type: string
          minLength: 1
          description: 'As in R, such as: change ~ arm + baseline. Not with `summaries`.'
        confidence:
          type: number
          minimum: 0.0
          maximum: 1.0
          description: The level of the fit's intervals. By default, 0.95.
          format: double
        family:
          type: string
          enum:
          - gaussian
          - binomial
          - quasibinomial
          - poisson
          - quasipoisson
          - negative_binomial
          - gamma
          description: 'The distribution of the response. By default gaussian: a linear model.'
        link:
          type: string
          enum:
          - logit
          - probit
          - cloglog
          - log
          - inverse
          description: By default logit for the binomial, log for counts, and inverse for the gamma.
        event:
          description: The value of a binomial response whose probability is modelled. By default 1 or true.
          oneOf:
          - type: string
          - type: number
            format: double
          - type: boolean
          allOf:
          - {}
          type:
          - string
          - number
          - boolean
        trials:
          type: string
          minLength: 1
          description: An expression for the number of trials, where a binomial response counts events.
        firth:
          type: boolean
          description: Penalize a logistic likelihood, which gives finite estimates under separation.
        dispersion:
          type: string
          enum:
          - pearson
          - deviance
          - ml
          description: How the quasi families and the gamma estimate it. By default, pearson.
        information:
          type: string
          enum:
          - expected
          - observed
          description: 'For standard errors: expected (R''s, the default) or observed (PROC GENMOD''s).'
        summaries:
          type: array
          minItems: 1
          description: From /summarize, in place of `data`, `formula` and their options.
          items:
            $ref: '#/components/schemas/SavedSummary'
        method:
          type: string
          default: stepwise
          enum:
          - forward
          - backward
          - stepwise
          - setwise
          - all_subsets
          - best_subsets
          - ridge
        criterion:
          type: string
          enum:
          - p_value
          - f
          - aic
          - bic
          - cp
          - adj_r_squared
          - r_squared
          - sse
          description: By default p_value for steps (f with `f_enter` or `f_stay`), and cp for subsets.
        hierarchy:
          type: string
          default: strict
          enum:
          - strict
          - bring_parents
          - none
          description: Whether an interaction or a power waits for its parents, brings them in, or ignores them.
        force:
          type: array
          description: Terms that every model holds. Ridge does not shrink them.
          items:
            type: string
            minLength: 1
        omit:
          type: array
          description: Terms that no model holds. They still count in the error of Cp.
          items:
            type: string
            minLength: 1
        p_enter:
          type: number
          minimum: 0.0
          maximum: 1.0
          description: A term enters below this p-value. By default 0.5 for forward and 0.15 for stepwise.
          format: double
        p_stay:
          type: number
          minimum: 0.0
          maximum: 1.0
          description: A term leaves above this p-value. By default 0.1 for backward and 0.15 for stepwise.
          format: double
        f_enter:
          type: array
          minItems: 1
          description: F to enter for 1, 2, ... df; the last serves for more. By default, 4.
          items:
            type: number
            minimum: 0.0
            format: double
        f_stay:
          type: array
          minItems: 1
          description: F to stay, likewise.
          items:
            type: number
            minimum: 0.0
            format: double
        start:
          type: string
          enum:
          - empty
          - full
          description: Where stepwise starts. By default empty, but for the forced terms.
        max_terms:
          type: integer
          minimum: 1
          description: The most terms in a model, counting the forced ones.
          format: int64
        error_mean_square:
          type: number
          minimum: 1.0e-300
          description: A known error variance, for the search's F tests and Cp.
          format: double
        error_df:
          type: number
          minimum: 1.0
          description: The df of `error_mean_square`. By default it is taken as exact.
          format: double
        sets:
          type: object
          description: 'For setwise: the terms of each set, by its name.'
          additionalProperties:
            type: array
            minItems: 1
            items:
              type: string
              minLength: 1
        keep:
          type: integer
          minimum: 1
          description: 'For best_subsets: how many to list. By default, 5.'
          format: int64
        per_size:
          type: boolean
          description: List `keep` for each number of terms. By default, only for r_squared and sse.
        cp_min:
          type: number
          description: Leave out subsets with a lower Cp.
          format: double
        cp_max:
          type: number
          description: Leave out subsets with a higher Cp.
          format: double
        penalty:
          type: number
          minimum: 0.0
          description: For ridge. By default, the one with the least GCV.
          format: double
        validation:
          description: Repeat the search without some rows, and predict them.
          $ref: '#/components/schemas/ValidationOptions'
        include:
          type: array
          description: Optional parts of the answer.
          items:
            type: string
            enum:
            - covariance
            - correlation
            - standardized
            - fitted
            - design_matrix
            - model
            - predictions
      additionalProperties: false
    SummarizeRequest:
      type: object
      properties:
        data:
          description: Columns, records, a CDISC Dataset-JSON document, or a FHIR Bundle. Not with `summaries`.
          oneOf:
          - type: object
            additionalProperties: true
          - type: array
            items:
              type: object
          allOf:
          - {}
        derive:
          type: array
          maxItems: 2000
          description: New columns, computed in order before all else.
          items:
            $ref: '#/components/schemas/Derivation'
        where:
          type: string
          minLength: 1
          description: 'The rows to keep, such as: visit == ''Week 24'' & age >= 18'
        exclude_rows:
          type: array
          description: Numbers of rows to hold out, from 1.
          items:
            type: integer
            minimum: 1
            format: int64
        factors:
          type: object
          description: By column. An empty object makes a numeric column a factor.
          additionalProperties:
            $ref: '#/components/schemas/FactorOptions'
        weights:
          type: string
          minLength: 1
          description: 'An expression for precision weights, such as: 1 / conc^2'
        frequency:
          type: string
          minLength: 1
          description: An expression for the number of times that each row occurs.
        missing:
          default:
            action: drop
          $ref: '#/components/schemas/MissingOptions'
        read:
          description: Overrides for how the data are read.
          $ref: '#/components/schemas/ReadOptions'
        carry:
          description: Copy a subject's once-only values onto all of the subject's rows, before `reshape`.
          $ref: '#/components/schemas/CarryOptions'
        reshape:
          description: Turn a row for each result into a column for each, or back, before `derive`.
          $ref: '#/components/schemas/ReshapeOptions'
        formula:
          type: string
          minLength: 1
          description: 'As in R, such as: change ~ arm + baseline. Not with `summaries`.'
        summaries:
          type: array
          minItems: 1
          description: From /summarize, in place of `data`, `formula` and their options.
          items:
            $ref: '#/components/schemas/SavedSummary'
      additionalProperties: false
    TransformRequest:
      type: object
      properties:
        data:
          description: Columns, records, a CDISC Dataset-JSON document, or a FHIR Bundle.
          oneOf:
          - type: object
            additionalProperties: true
          - type: array
            items:
              type: object
          allOf:
          - {}
        derive:
          type: array
          maxItems: 2000
          description: New columns, computed in order before all else.
          items:
            $ref: '#/components/schemas/Derivation'
        where:
          type: string
          minLength: 1
          description: 'The rows to keep, such as: visit == ''Week 24'' & age >= 18'
        exclude_rows:
          type: array
          description: Numbers of rows to hold out, from 1.
          items:
            type: integer
            minimum: 1
            format: int64
        factors:
          type: object
          description: By column. An empty object makes a numeric column a factor.
          additionalProperties:
            $ref: '#/components/schemas/FactorOptions'
        weights:
          type: string
          minLength: 1
          description: 'An expression for precision weights, such as: 1 / conc^2'
        frequency:
          type: string
          minLength: 1
          description: An expression for the number of times that each row occurs.
        missing:
          default:
            action: drop
          $ref: '#/components/schemas/MissingOptions'
        read:
          description: Overrides for how the data are read.
          $ref: '#/components/schemas/ReadOptions'
        carry:
          description: Copy a subject's once-only values onto all of the subject's rows, before `reshape`.
          $ref: '#/components/schemas/CarryOptions'
        reshape:
          description: Turn a row for each result into a column for each, or back, before `derive`.
          $ref: '#/components/schemas/ReshapeOptions'
        formula:
          type: string
          minLength: 1
          description: 'The model for `box_cox` and `box_tidwell`, such as: volume ~ height + girth'
        confidence:
          type: number
          minimum: 0.0
          maximum: 1.0
          description: The level of the intervals for powers. By default, 0.95.
          format: double
        box_cox:
          description: Choose a power of the response. An empty object will do.
          $ref: '#/components/schemas/BoxCoxOptions'
        box_tidwell:
          description: Choose powers of predictors. An empty object will do.
          $ref: '#/components/schemas/BoxTidwellOptions'
        principal_components:
          description: Add the scores PC1, PC2 and so on.
          $ref: '#/components/schemas/ComponentOptions'
        smoothers:
          type: array
          minItems: 1
          maxItems: 20
          description: Add a smooth for each.
          items:
            $ref: '#/components/schemas/SmootherOptions'
      required:
      - data
      additionalProperties: false
    TreeRequest:
      type: object
      properties:
        data:
          description: Columns, records, a CDISC Dataset-JSON document, or a FHIR Bundle.
          oneOf:
          - type: object
            additionalProperties: true
          - type: array
            items:
              type: object
          allOf:
          - {}
        derive:
          type: array
          maxItems: 2000
          description: New columns, computed in order before all else.
          items:
            $ref: '#/components/schemas/Derivation'
        where:
          type: string
          minLength: 1
          description: 'The rows to keep, such as: visit == ''Week 24'' & age >= 18'
        exclude_rows:
          type: array
          description: Numbers of rows to hold out, from 1.
          items:
            type: integer
            minimum: 1
            format: int64
        factors:
          type: object
          description: By column. An empty object makes a numeric column a factor.
          additionalProperties:
            $ref: '#/components/schemas/FactorOptions'
        weights:
          type: string
          minLength: 1
          description: 'An expression for precision weights, such as: 1 / conc^2'
        frequency:
          type: string
          minLength: 1
          description: An expression for the number of times that each row occurs.
        missing:
          default:
            action: drop
          $ref: '#/components/schemas/MissingOptions'
        read:
          description: Overrides for how the data are read.
          $ref: '#/components/schemas/ReadOptions'
        carry:
          description: Copy a subject's once-only values onto all of the subject's rows, before `reshape`.
          $ref: '#/components/schemas/CarryOptions'
        reshape:
          description: Turn a row for each result into a column for each, or back, before `derive`.
          $ref: '#/components/schemas/ReshapeOptions'
        formula:
          type: string
          minLength: 1
          description: 'The response and the predictors, such as: change ~ arm + sex + age'
        ordered:
          type: array
          maxItems: 2000
          description: Factors that are cut only between neighbouring levels, as numbers are.
          items:
            type: string
            minLength: 1
        covariate:
          type: string
          minLength: 1
          description: An expression on which each group gets a straight line.
        criterion:
          type: string
          enum:
          - means
          - slopes
          - both
          - slope_difference
          description: What a split should explain. By default means, or both with a `covariate`.
        lookahead:
          type: integer
          default: 0
          minimum: 0
          maximum: 2
          description: How many further splits count in choosing a split.
        min_gain:
          type: number
          minimum: 0.0
          maximum: 1.0
          description: The share of the total sum of squares that a split, with those it looks ahead to, must explain. By
            default 0.008 for each of them.
          format: double
        min_size:
          type: integer
          default: 5
          minimum: 1
          description: The fewest observations in a group.
          format: int64
        max_groups:
          type: integer
          default: 50
          minimum: 2
          maximum: 1000
          description: The most final groups.
        symmetry:
          type: number
          default: 1.0
          minimum: 0.0
          description: A split must gain this many times as much as repeating a parallel group's split, to be preferred to
            it.
          format: double
        profile:
          type: string
          minLength: 1
          description: A column whose levels are described in every group, and which is never split on.
        include:
          type: array
          description: Optional parts of the answer.
          items:
            type: string
            enum:
            - membership
      required:
      - data
      - formula
      additionalProperties: false
    Health:
      type: object
      properties:
        status:
          type: string
        version:
          type: string
      required:
      - status
      - version
      additionalProperties: false
  responses:
    Problem400:
      description: The body can't be read.
      headers:
        X-Request-Id:
          description: The request's id in the service's log.
          schema:
            type: string
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
    Problem401:
      description: The service has tokens, and the request has none of them.
      headers:
        X-Request-Id:
          description: The request's id in the service's log.
          schema:
            type: string
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
    Problem406:
      description: No format in the Accept header is offered.
      headers:
        X-Request-Id:
          description: The request's id in the service's log.
          schema:
            type: string
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
    Problem408:
      description: The request was too slow to arrive.
      headers:
        X-Request-Id:
          description: The request's id in the service's log.
          schema:
            type: string
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
    Problem413:
      description: The body is too large.
      headers:
        X-Request-Id:
          description: The request's id in the service's log.
          schema:
            type: string
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
    Problem415:
      description: The format of the body or the file is not one that is read.
      headers:
        X-Request-Id:
          description: The request's id in the service's log.
          schema:
            type: string
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
    Problem422:
      description: The request was read, but can't be analysed.
      headers:
        X-Request-Id:
          description: The request's id in the service's log.
          schema:
            type: string
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
    Problem503:
      description: The service can't answer now. The request may be sent again.
      headers:
        X-Request-Id:
          description: The request's id in the service's log.
          schema:
            type: string
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
  securitySchemes:
    bearer:
      type: http
      scheme: bearer
      description: Needed when the service is started with tokens.
